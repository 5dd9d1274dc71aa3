"""Every table that is made from other tables: by a SELECT in `sql/`, or by a method."""

from collections.abc import Callable
from dataclasses import dataclass
from graphlib import TopologicalSorter
from itertools import starmap

from pipeline.results import METHODS, Method
from pipeline.results.model import MODEL_QUERIES, by_model, load_models
from pipeline.store import database
from pipeline.store.database import Connection
from pipeline.store.sql import Query, sql_tables, tables_in
from pipeline.tables import Table


@dataclass(frozen=True)
class Recipe:
    table: Table
    reads: tuple[str, ...]
    build: Callable[[Connection], None]
    kind: str


def _from_sql(table: Table, query: Query) -> Recipe:
    return Recipe(table, query.reads, lambda db: database.create(db, table, query.select), "sql")


def _from_method(method: Method) -> Recipe:
    def estimate(db: Connection) -> None:
        inputs = {name: by_model(db, select) for name, select in method.inputs.items()}
        database.write(db, method.table, method.compute(load_models(db), **inputs))

    return Recipe(method.table, tables_in(*MODEL_QUERIES, *method.inputs.values()), estimate, "scipy")


RECIPES = {
    recipe.table.name: recipe for recipe in (*starmap(_from_sql, sql_tables()), *map(_from_method, METHODS))
}


def build(db: Connection, *names: str) -> list[Table]:
    """Builds these tables and all that they are made from, without Dagster, and returns them."""
    needed: dict[str, list[str]] = {}
    waiting = list(names)
    while waiting:
        if (name := waiting.pop()) not in needed:
            needed[name] = [read for read in RECIPES[name].reads if read in RECIPES]
            waiting += needed[name]
    recipes = [RECIPES[name] for name in TopologicalSorter(needed).static_order()]
    for recipe in recipes:
        recipe.build(db)
    return [recipe.table for recipe in recipes]
