"""Build a table, unless nothing that it reads has changed since the last warehouse."""

from pipeline.orchestration.context import RunContext
from pipeline.orchestration.graph import Recipe
from pipeline.store import database
from pipeline.store.memo import Stamp

_MOST_HASHED_ROWS = 100_000


def update_tables(recipe: Recipe, run: RunContext) -> dict[str, bool]:
    """Bring the recipe's tables up to date, and say whether they had to be built."""
    db, stamps = run.db, run.build.memo.tables
    inputs = run.build.memo.inputs(recipe.reads)
    is_current = all(table.name in stamps and stamps[table.name].inputs == inputs for table in recipe.tables)
    if is_current and not run.options.rebuild:
        return {"rebuilt": False}
    recipe.build(db, run.methods)
    for table in recipe.tables:
        # A small table that comes out the same spares all that is built from it.
        is_small = not table.is_view and database.row_count(db, table.name) <= _MOST_HASHED_ROWS
        contents = database.digest(db, table.name) if is_small else inputs
        stamps[table.name] = Stamp(inputs=inputs, contents=contents)
    return {"rebuilt": True}
