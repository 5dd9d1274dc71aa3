import polars as pl

from pipeline.results.helpers.method import NO_ROWS, Rows, method
from pipeline.results.helpers.model import Model
from pipeline.results.helpers.outlook import BASIS, OUTLOOK_INPUTS, outlook, predicted, predictions
from pipeline.stats.estimate import NoEstimate
from pipeline.store.tables import MONTH


@method(
    "results.forecast",
    "One row per model and each of the 12 months after the cut-off's: first failures to come among the units "
    "now in service. `results.forecast_totals` says why a model has no rows.",
    MONTH,
    *predicted("", "The expected number of first failures in that month."),
    *predicted("warranty_", "The expected number of those that are within the warranty."),
    *BASIS,
    group="forecast",
    inputs=OUTLOOK_INPUTS,
)
def compute(model: Model, survivors: pl.DataFrame, failures: pl.DataFrame) -> Rows:
    if isinstance(ahead := outlook(model, survivors, failures), NoEstimate):
        return NO_ROWS
    groups = ahead.in_service, ahead.in_warranty
    months = (ahead.causes.forecast(units, ahead.times, ahead.level) for units in groups)
    return {"month": ahead.months, **predictions(*months), **ahead.basis}
