"""An asset for each SELECT in `sql/`, and one for each method."""

import dagster as dg

from pipeline.ingest.load import raw_tables, settings
from pipeline.orchestration.assets.step import Metadata, table_step
from pipeline.orchestration.context import Night
from pipeline.orchestration.graph import Recipe
from pipeline.orchestration.maker import ORDER

_LANDED = {table.name for table in raw_tables.TABLES}


def _asset(recipe: Recipe) -> dg.AssetsDefinition:
    def make(night: Night) -> Metadata:
        return {"inputs changed": night.maker.make(recipe.table.name)}

    # The first of these steps starts all tables, so none may come before the settings.
    is_later = not _LANDED.issuperset(recipe.reads)
    reads = recipe.reads if is_later else (*recipe.reads, settings.RUN_SETTINGS.name)
    # Steps are taken as their tables are likely to be ready, so that few are left to record at the end.
    priority = len(ORDER) * (1 + (recipe.kind == "sql")) - ORDER.index(recipe)
    return table_step(recipe.table.name, [recipe.table], reads, make, kind=recipe.kind, priority=priority)


TABLES = tuple(map(_asset, ORDER))
