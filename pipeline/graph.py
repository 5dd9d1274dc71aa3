"""Every table that is made from other tables: by a SELECT in `sql/`, or by a method."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import starmap
from typing import Any

from pipeline.results import METHODS, Method
from pipeline.results.model import MODEL_QUERIES, by_model, load_models
from pipeline.store import database
from pipeline.store.database import Connection
from pipeline.store.sql import Query, sql_tables, tables_in
from pipeline.tables import Table


class Workspace:
    """A connection, and what methods have read through it: they share the models, and so their fits.

    A table must not change once a method has read it, which holds when tables are made in order.
    """

    def __init__(self, db: Connection) -> None:
        self.db = db
        self._read: dict[str, Any] = {}

    def once(self, key: str, read: Callable[[Connection], Any]) -> Any:
        if key not in self._read:
            self._read[key] = read(self.db)
        return self._read[key]


@dataclass(frozen=True)
class Recipe:
    table: Table
    reads: tuple[str, ...]
    build: Callable[[Workspace], None]
    kind: str


def _from_sql(table: Table, query: Query) -> Recipe:
    return Recipe(table, query.reads, lambda space: database.create(space.db, table, query.select), "sql")


def _from_method(method: Method) -> Recipe:
    def estimate(space: Workspace) -> None:
        models = space.once("models", load_models)
        inputs = {name: space.once(sql, partial(by_model, select=sql)) for name, sql in method.inputs.items()}
        database.write(space.db, method.table, method.compute(models, **inputs))

    return Recipe(method.table, tables_in(*MODEL_QUERIES, *method.inputs.values()), estimate, "scipy")


RECIPES = {
    recipe.table.name: recipe for recipe in (*starmap(_from_sql, sql_tables()), *map(_from_method, METHODS))
}


def in_order(*names: str) -> list[Recipe]:
    """The recipes of these tables, in their order, each after those of all that it is made from."""
    ordered: dict[str, Recipe] = {}

    def visit(name: str) -> None:
        if name in RECIPES and name not in ordered:
            for read in RECIPES[name].reads:
                visit(read)
            ordered[name] = RECIPES[name]

    for name in names:
        visit(name)
    return list(ordered.values())


def build(db: Connection, *names: str) -> list[Table]:
    """Builds these tables and all that they are made from, without Dagster, and returns them."""
    recipes, space = in_order(*(RECIPES[name].table.name for name in names)), Workspace(db)
    for recipe in recipes:
        recipe.build(space)
    return [recipe.table for recipe in recipes]
