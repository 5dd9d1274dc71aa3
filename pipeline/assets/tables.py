"""An asset for each SELECT in `sql/`, and one for each method."""

import dagster as dg

from pipeline.assets.step import Metadata, table_step
from pipeline.graph import RECIPES, Recipe
from pipeline.night import Night


def _asset(recipe: Recipe) -> dg.AssetsDefinition:
    def make(night: Night) -> Metadata:
        return {"inputs changed": night.maker.make(recipe.table.name)}

    return table_step(recipe.table.name, [recipe.table], recipe.reads, make, kind=recipe.kind)


TABLES = tuple(map(_asset, RECIPES.values()))
