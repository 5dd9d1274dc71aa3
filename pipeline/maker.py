"""Makes a run's tables: only those whose inputs have changed, and ahead of the steps that wait for them."""

import threading
from concurrent.futures import Future, ThreadPoolExecutor

from pipeline.graph import RECIPES, Recipe, Workspace, in_order
from pipeline.store import database
from pipeline.store.memo import Memo, Stamp

_MOST_HASHED_ROWS = 100_000


class Maker:
    """DuckDB works without Python's lock, so a SELECT and a method can each have a core.

    Each kind of recipe has one thread and one connection; methods share theirs, and with it the models.
    """

    def __init__(self, db: database.Connection, memo: Memo, *, is_whole: bool) -> None:
        self._memo, self._is_whole = memo, is_whole
        kinds = {recipe.kind for recipe in RECIPES.values()}
        self._spaces = {kind: Workspace(db.cursor()) for kind in kinds}
        self._threads = {kind: ThreadPoolExecutor(1) for kind in kinds}
        self._made: dict[str, Future[bool]] = {}
        self._is_closed = threading.Event()

    def make(self, name: str) -> bool:
        """Waits for a table, and returns whether it had to be made. The run's first call starts them all."""
        if name not in self._made:
            for recipe in _all_recipes() if self._is_whole else [RECIPES[name]]:
                self._made[recipe.table.name] = self._threads[recipe.kind].submit(self._make, recipe)
        return self._made[name].result()

    def close(self) -> None:
        self._is_closed.set()
        for kind, thread in self._threads.items():
            self._spaces[kind].db.interrupt()
            thread.shutdown()
            self._spaces[kind].db.close()

    def _make(self, recipe: Recipe) -> bool:
        for read in recipe.reads:
            if read in self._made:
                self._made[read].result()
        if self._is_closed.is_set():
            raise InterruptedError("The run has ended.")
        name, stamps, space = recipe.table.name, self._memo.tables, self._spaces[recipe.kind]
        inputs = self._memo.inputs(recipe.reads)
        if name in stamps and stamps[name].inputs == inputs:
            return False
        recipe.build(space)
        # A small table that comes out the same spares all that is made from it.
        is_small = not recipe.table.is_view and database.row_count(space.db, name) <= _MOST_HASHED_ROWS
        stamps[name] = Stamp(inputs=inputs, contents=database.digest(space.db, name) if is_small else inputs)
        return True


def _all_recipes() -> list[Recipe]:
    """The methods that need least come first, so that their thread can start early."""
    return in_order(*sorted(RECIPES, key=lambda name: (RECIPES[name].kind == "sql", len(in_order(name)))))
