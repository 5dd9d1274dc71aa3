from typing import Any

import polars as pl

from pipeline.common.remarks import Remark
from pipeline.results.helpers.method import Rows, method
from pipeline.results.helpers.model import Model
from pipeline.results.helpers.outlook import (
    BASIS,
    IF_RISE_LASTS,
    OUTLOOK_INPUTS,
    PREFIXES,
    outlook,
    predicted,
)
from pipeline.stats.estimate import OK, NoEstimate
from pipeline.stats.forecast import FEW_FAILURES
from pipeline.stats.weibull.law import FAR_BEYOND, is_extrapolated
from pipeline.store.tables import STATUS, count, day, flag, number, text

NO_COST = Remark("no_cost", "set repair_cost and currency to see the forecast in money")

_COSTS = {"cost": "expected", "cost_lower": "lower", "cost_upper": "upper"}


@method(
    "results.forecast_totals",
    "One row per model: the 12 months of `results.forecast` together, or why there is no forecast.",
    STATUS,
    day("first_month", "The first day of the first of the 12 months."),
    day("last_month", "The first day of the last."),
    count("units_in_service", "Units that have not failed, retired or left the reporting window."),
    count("units_in_warranty", "Those of them that are within the warranty."),
    *predicted("", "The expected number of first failures in the 12 months."),
    *predicted("warranty_", "The expected number of those that are within the warranty."),
    number("rest_of_month", "Expected between the cut-off and its month's end; not part of the 12 months."),
    text("cost_status", "`ok`, or why the costs are NULL."),
    text("currency", "The currency of the costs."),
    *(
        number(prefix + cost, f"`{prefix}{figure}` times `repair_cost`.")
        for prefix in PREFIXES
        for cost, figure in _COSTS.items()
    ),
    *BASIS,
    number("shape", "The shape of one law for all failures. The limits never take it as known."),
    number("scale", "That law's scale. It gives `expected` if the basis is one law."),
    flag(
        "is_rough",
        f"It rests mostly on under {FEW_FAILURES} failures or an assumed shape: quote the limits alone.",
    ),
    flag("is_extrapolated", f"The units will reach over {FAR_BEYOND} times the greatest age seen so far."),
    *IF_RISE_LASTS,
    number(
        "unreported", "For `corrected`: further first failures after the warranty that will reach no centre."
    ),
    group="forecast",
    inputs=OUTLOOK_INPUTS | {"prices": "select model, repair_cost, currency from clean.model_settings"},
)
def compute(model: Model, prices: pl.DataFrame, **inputs: Any) -> Rows:
    if isinstance(ahead := outlook(model, **inputs), NoEstimate):
        return {"status": ahead.status}
    law, year, corrected = ahead.one_law.law, ahead.year, ahead.corrected
    totals = ahead.predictions(by_month=False)
    return {
        "status": OK,
        "first_month": ahead.months[0],
        "last_month": ahead.months[-1],
        "units_in_service": int(ahead.in_service.count.sum()),
        "units_in_warranty": int(ahead.in_warranty.count.sum()),
        **totals,
        "rest_of_month": corrected.rest_of_month
        if corrected
        else ahead.causes.expected(ahead.in_service, [0, year[0]]),
        "unreported": corrected and corrected.unreported,
        **_costs(totals, *prices.row(0)),
        **ahead.basis,
        "shape": law.shape,
        "scale": law.scale,
        "is_rough": ahead.causes.is_rough(ahead.in_service, year),
        "is_extrapolated": is_extrapolated(float(ahead.in_service.ages_at(year).max()), model.life),
    }


def _costs(totals: Rows, repair_cost: float | None, currency: str | None) -> Rows:
    if repair_cost is None or currency is None:
        return {"cost_status": NO_COST}
    costs = {
        prefix + cost: totals[prefix + figure] * repair_cost
        for prefix in PREFIXES
        for cost, figure in _COSTS.items()
        if prefix + figure in totals
    }
    return {"cost_status": OK, "currency": currency, **costs}
