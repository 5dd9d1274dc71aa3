"""Every table that is made from other tables: by a SELECT in `sql/`, or by a method."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from graphlib import TopologicalSorter

from pipeline.results import METHODS, Method
from pipeline.results.model import load_models
from pipeline.store import database
from pipeline.store.database import Connection
from pipeline.store.sql import sql_tables
from pipeline.tables import Table

_MODEL_TABLES = ("results.models", "clean.model_settings", "clean.life", "clean.monthly_totals")


@dataclass(frozen=True)
class Recipe:
    table: Table
    reads: tuple[str, ...]
    build: Callable[[Connection], None]
    kind: str


def _estimate(method: Method, db: Connection) -> None:
    database.write(db, method.table, method.compute(load_models(db)))


RECIPES = {
    recipe.table.name: recipe
    for recipe in (
        *(
            Recipe(table, query.reads, partial(database.create, table=table, select=query.select), "sql")
            for table, query in sql_tables()
        ),
        *(Recipe(method.table, _MODEL_TABLES, partial(_estimate, method), "scipy") for method in METHODS),
    )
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
