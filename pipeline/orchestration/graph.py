"""Every table that is made from other tables: by a SELECT in `sql/`, or by a method."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import starmap

from pipeline.orchestration.estimating import Estimator
from pipeline.results import METHODS, Method
from pipeline.store import database
from pipeline.store.database import Connection
from pipeline.store.sql import Query, sql_tables, tables_in
from pipeline.store.tables import Table


@dataclass(frozen=True, eq=False)
class Recipe:
    table: Table
    reads: tuple[str, ...]
    build: Callable[[Connection, Estimator], None]
    kind: str


def _from_sql(table: Table, query: Query) -> Recipe:
    return Recipe(table, query.reads, lambda db, _: database.create(db, table, query.select), "sql")


def _from_method(method: Method) -> Recipe:
    def estimate(db: Connection, estimator: Estimator) -> None:
        database.write(db, method.table, estimator.compute(method, lambda select: db.sql(select).pl()))

    return Recipe(
        method.table,
        tuple(sorted({n for q in method.queries for n in tables_in(q, method.table.name)})),
        estimate,
        "scipy",
    )


RECIPES = {
    recipe.table.name: recipe for recipe in (*starmap(_from_sql, sql_tables()), *map(_from_method, METHODS))
}


def in_order(*names: str) -> list[Recipe]:
    """The recipes of these tables, in their order, each after those of all that it is made from."""
    ordered: dict[str, Recipe] = {}

    def visit(name: str) -> None:
        if name not in ordered:
            for read in RECIPES[name].reads:
                if read in RECIPES:
                    visit(read)
            ordered[name] = RECIPES[name]

    for name in names:
        visit(name)
    return list(ordered.values())


def build(db: Connection, *names: str) -> list[Table]:
    """Builds these tables and all that they are made from, without Dagster, and returns them."""
    recipes, estimator = in_order(*names), Estimator()
    for recipe in recipes:
        recipe.build(db, estimator)
    return [recipe.table for recipe in recipes]
