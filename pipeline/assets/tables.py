"""An asset for each SELECT in `sql/`, and one for each method."""

import dagster as dg

from pipeline.assets.step import table_step
from pipeline.graph import RECIPES, Recipe, Workspace


def _asset(recipe: Recipe) -> dg.AssetsDefinition:
    table = recipe.table
    return table_step(
        table.name, [table], recipe.reads, lambda night: recipe.build(Workspace(night.db)), kind=recipe.kind
    )


TABLES = tuple(map(_asset, RECIPES.values()))
