"""An asset for each SELECT in `sql/`, and one for each method."""

import dagster as dg

from pipeline.assets.step import table_step
from pipeline.night import Night
from pipeline.results import METHODS, Method
from pipeline.results.model import load_models
from pipeline.store import database
from pipeline.store.sql import SqlTable, sql_tables

_MODEL_TABLES = ("results.models", "clean.model_settings", "clean.life", "clean.monthly_totals")


def _sql_asset(sql: SqlTable) -> dg.AssetsDefinition:
    return table_step(sql.table.name, [sql.table], sql.query.reads, lambda n: sql.build(n.db), kind="sql")


def _method_asset(method: Method) -> dg.AssetsDefinition:
    def estimate(night: Night) -> None:
        database.write(night.db, method.table, method.compute(load_models(night.db)))

    return table_step(method.table.name, [method.table], _MODEL_TABLES, estimate, kind="scipy")


TABLES = (*map(_sql_asset, sql_tables().values()), *map(_method_asset, METHODS))
