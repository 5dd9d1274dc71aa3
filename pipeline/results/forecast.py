"""results.forecast."""

from collections.abc import Sequence
from functools import partial

import polars as pl

from pipeline.results.method import NO_ROWS, Rows, tabulate
from pipeline.results.model import ByModel, Model
from pipeline.results.outlook import SURVIVORS, outlook, predicted
from pipeline.stats.estimate import NoEstimate
from pipeline.tables import MODEL, MONTH, Table

TABLE = Table(
    "results.forecast",
    "One row per model and each of the 12 months after the cut-off's: first failures to come among the units "
    "now in service. `results.forecast_totals` says why a model has no rows.",
    (
        MODEL,
        MONTH,
        *predicted("", "The expected number of first failures in that month."),
        *predicted("warranty_", "The expected number of those that are within the warranty."),
    ),
)
INPUTS = {"survivors": SURVIVORS}


def compute(models: Sequence[Model], survivors: ByModel) -> pl.DataFrame:
    def rows(model: Model) -> Rows:
        if isinstance(ahead := outlook(model, survivors[model.name]), NoEstimate):
            return NO_ROWS
        predict = partial(ahead.forecaster.forecast, times=ahead.times, level=model.interval_level)
        return {"month": ahead.months, **ahead.predictions(predict)}

    return tabulate(TABLE, models, rows)
