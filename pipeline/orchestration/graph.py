"""List every table that is built from other tables, with what it reads and how to build it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from pipeline.ingest.load import raw_tables, settings
from pipeline.results import METHODS, Method
from pipeline.results.design import estimates
from pipeline.results.helpers.runner import MethodRunner
from pipeline.store import database
from pipeline.store.database import Connection
from pipeline.store.sql import SqlError, sql_tables, tables_in
from pipeline.store.tables import Table


@dataclass(frozen=True, eq=False)
class Recipe:
    """The way to build a table, or several that one piece of work gives together."""

    tables: tuple[Table, ...]
    reads: tuple[str, ...]
    build: Callable[[Connection, MethodRunner], None]
    kind: str
    """The tool that does the work, which Dagster's UI shows."""


def _from_select(table: Table, select: str) -> Recipe:
    reads = _reads([select], table.name)
    return Recipe((table,), reads, lambda db, _: database.create(db, table, select), "sql")


def _from_method(method: Method) -> Recipe:
    reads = _reads(method.queries, method.table.name)
    return Recipe((method.table,), reads, lambda _, methods: methods.run(method), "scipy")


def _reads(selects: Iterable[str], source: str) -> tuple[str, ...]:
    return tuple(sorted({name for select in selects for name in tables_in(select, source)}))


_PREDICTION = Recipe(
    estimates.TABLES,
    _reads(estimates.QUERIES, estimates.DESIGNS.name),
    lambda db, _: estimates.write_designs(db),
    "python",
)
RECIPES = {
    table.name: recipe
    for recipe in (
        _PREDICTION,
        _from_select(settings.MODEL_SETTINGS, settings.SETTINGS_IN_FORCE),
        *(_from_select(table, query.select) for table, query in sql_tables()),
        *map(_from_method, METHODS),
    )
    for table in recipe.tables
}
LOADED = (*raw_tables.TABLES, *settings.TABLES)
"""The tables that come from the files and the configuration, and so have no recipe."""


def in_order(*names: str) -> list[Recipe]:
    """Return the recipes of these tables and of all that they are built from, each after its inputs."""
    ordered: dict[Recipe, None] = {}
    loaded = {table.name for table in LOADED}

    def visit(name: str, readers: tuple[str, ...]) -> None:
        if name in readers or name not in RECIPES:
            fault = "which is built from it in turn" if name in readers else "and there is no such table"
            raise SqlError(f"The definition of {readers[-1]} reads {name}, {fault}.")
        if (recipe := RECIPES[name]) not in ordered:
            for read in recipe.reads:
                if read not in loaded:
                    visit(read, (*readers, name))
            ordered[recipe] = None

    for name in names:
        visit(name, ())
    return list(ordered)


def build(db: Connection, *names: str) -> list[Table]:
    """Build these tables and all that they are built from, without Dagster, and return them."""
    recipes, methods = in_order(*names), MethodRunner(db, METHODS)
    for recipe in recipes:
        recipe.build(db, methods)
    return [table for recipe in recipes for table in recipe.tables]
