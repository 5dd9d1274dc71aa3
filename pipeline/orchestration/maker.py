"""Makes a run's tables: only those whose inputs have changed, and ahead of the steps that wait for them."""

import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, nullcontext

from pipeline.orchestration.estimating import APART, Estimator, TwoProcesses
from pipeline.orchestration.graph import RECIPES, Recipe, in_order
from pipeline.store import database
from pipeline.store.database import Connection
from pipeline.store.memo import Memo, Stamp

_MOST_HASHED_ROWS = 100_000
_LANES = ("sql", "method", "method", "apart")
"""A thread each. DuckDB works without Python's lock, so one method computes while another reads or writes,
and SQL tables have the other cores. Those are made one at a time, since each may need all the memory."""

ORDER = in_order(*sorted(RECIPES, key=lambda name: (RECIPES[name].kind == "sql", len(in_order(name)))))
"""The methods that need least come first, with their inputs, so that Python can start early."""


class Maker:
    """Each thread takes the first recipe of its lane whose inputs are made."""

    def __init__(self, db: Connection, memo: Memo, *, is_whole: bool, processes: int = 1) -> None:
        self._memo, self._is_whole = memo, is_whole
        self._made: dict[str, Future[bool]] = {}
        self._waiting: list[Recipe] = []
        self._change = threading.Condition()
        self._is_closed = False
        self._methods_running = 0
        self._sharing = threading.Lock()
        self._cores = database.threads(db)
        self._estimator = TwoProcesses() if processes > 1 else Estimator()
        self._cursors = [db.cursor() for _ in _LANES]
        self._threads = [
            threading.Thread(target=self._work, args=own, daemon=True)
            for own in zip(_LANES, self._cursors, strict=True)
        ]
        for thread in self._threads:
            thread.start()

    def start(self) -> None:
        """On all tables."""
        self._order(ORDER)

    def make(self, name: str) -> bool:
        """Waits for a table, and returns whether it had to be made. In a whole run it starts them all."""
        self._order(ORDER if self._is_whole else [RECIPES[name]])
        return self._made[name].result()

    def close(self) -> None:
        with self._change:
            self._is_closed = True
            self._change.notify_all()
        self._estimator.close()
        for thread, db in zip(self._threads, self._cursors, strict=True):
            while thread.is_alive():
                db.interrupt()  # Again and again, since it may be between two statements.
                thread.join(0.05)
            db.close()

    def _order(self, recipes: Iterable[Recipe]) -> None:
        with self._change:
            for recipe in recipes:
                if recipe.table.name not in self._made:
                    self._made[recipe.table.name] = Future()
                    self._waiting.append(recipe)
            self._change.notify_all()

    def _work(self, lane: str, db: Connection) -> None:
        while recipe := self._next(lane):
            made = self._made[recipe.table.name]
            try:
                made.set_result(self._make(recipe, db))
            except BaseException as error:
                made.set_exception(error)
            with self._change:
                self._change.notify_all()

    def _next(self, lane: str) -> Recipe | None:
        with self._change:
            while not self._is_closed:
                for recipe in self._waiting:
                    if _lane(recipe) == lane and all(read.done() for read in self._reads(recipe)):
                        self._waiting.remove(recipe)
                        return recipe
                self._change.wait()
        return None

    @contextmanager
    def _sparing_a_core(self, db: Connection) -> Iterator[None]:
        """Otherwise the SQL finishes first, and the methods then run alone on one core."""
        with self._sharing:
            self._methods_running += 1
            if self._methods_running == 1:
                db.execute(f"set threads = {max(1, self._cores - 1)}")
        try:
            yield
        finally:
            with self._sharing:
                self._methods_running -= 1
                if self._methods_running == 0:
                    db.execute(f"set threads = {self._cores}")

    def _reads(self, recipe: Recipe) -> list[Future[bool]]:
        return [self._made[read] for read in recipe.reads if read in self._made]

    def _make(self, recipe: Recipe, db: Connection) -> bool:
        for read in self._reads(recipe):
            read.result()  # It fails if one of them did.
        name, stamps = recipe.table.name, self._memo.tables
        inputs = self._memo.inputs(recipe.reads)
        if name in stamps and stamps[name].inputs == inputs:
            return False
        with nullcontext() if recipe.kind == "sql" else self._sparing_a_core(db):
            recipe.build(db, self._estimator)
        # A small table that comes out the same spares all that is made from it.
        is_small = not recipe.table.is_view and database.row_count(db, name) <= _MOST_HASHED_ROWS
        stamps[name] = Stamp(inputs=inputs, contents=database.digest(db, name) if is_small else inputs)
        return True


def _lane(recipe: Recipe) -> str:
    return "sql" if recipe.kind == "sql" else "apart" if recipe.table.name in APART else "method"
