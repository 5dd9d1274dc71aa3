"""results.forecast."""

from collections.abc import Sequence

import polars as pl

from pipeline.results.helpers.method import NO_ROWS, Rows, tabulate
from pipeline.results.helpers.model import ByModel, Model
from pipeline.results.helpers.outlook import BASIS, OUTLOOK_INPUTS, outlook, predicted, predictions
from pipeline.stats.estimate import NoEstimate
from pipeline.store.tables import MODEL, MONTH, Table

TABLE = Table(
    "results.forecast",
    "One row per model and each of the 12 months after the cut-off's: first failures to come among the units "
    "now in service. `results.forecast_totals` says why a model has no rows.",
    (
        MODEL,
        MONTH,
        *predicted("", "The expected number of first failures in that month."),
        *predicted("warranty_", "The expected number of those that are within the warranty."),
        *BASIS,
    ),
    group="forecast",
)
INPUTS = OUTLOOK_INPUTS


def compute(models: Sequence[Model], survivors: ByModel, failures: ByModel) -> pl.DataFrame:
    def rows(model: Model) -> Rows:
        if isinstance(ahead := outlook(model, survivors[model.name], failures[model.name]), NoEstimate):
            return NO_ROWS
        months = (
            ahead.causes.forecast(units, ahead.times, ahead.level)
            for units in (ahead.in_service, ahead.in_warranty)
        )
        return {"month": ahead.months, **predictions(*months), **ahead.basis}

    return tabulate(TABLE, models, rows)
