from typing import Any

from pipeline.results.helpers.method import NO_ROWS, Rows, method
from pipeline.results.helpers.model import Model
from pipeline.results.helpers.outlook import BASIS, IF_RISE_LASTS, OUTLOOK_INPUTS, outlook, predicted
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
    *IF_RISE_LASTS,
    group="forecast",
    inputs=OUTLOOK_INPUTS,
)
def compute(model: Model, **inputs: Any) -> Rows:
    if isinstance(ahead := outlook(model, **inputs), NoEstimate):
        return NO_ROWS
    return {"month": ahead.months, **ahead.predictions(by_month=True), **ahead.basis}
