"""What the forecast tables share: the units still in service, the months ahead and the law."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

import numpy as np
import polars as pl

from pipeline.results.method import Rows
from pipeline.results.model import Model
from pipeline.stats.estimate import Floats, NoEstimate
from pipeline.stats.forecast import Forecast, Forecaster, Survivors, forecaster
from pipeline.tables import Column, count, number

NEEDS_SALES = NoEstimate("a forecast needs the units in service; put this model's sales in inbox/sales")
NEEDS_FIELD_RECORDS = NoEstimate("a forecast needs dated sales and service records, not a life file")
NONE_IN_SERVICE = NoEstimate("no working unit is still in service and within the reporting window")

MONTHS_AHEAD = 12
SURVIVORS = """
    select model, age, coalesce(last_age, 'infinity') as last_age, warranty_age, units
    from clean.cohorts
    where not failed and coalesce(last_age > age, true)
    order by all
"""


def predicted(prefix: str, about: str) -> tuple[Column, ...]:
    return (
        number(f"{prefix}expected", about),
        count(f"{prefix}lower", "Its lower prediction limit, two-sided at `interval_level`."),
        count(f"{prefix}upper", "Its upper prediction limit."),
    )


@dataclass(frozen=True, eq=False)
class Outlook:
    forecaster: Forecaster
    in_service: Survivors
    in_warranty: Survivors
    months: list[date]
    """The first days of the whole months after the cut-off's."""
    times: Floats
    """Hours from the cut-off to the start of each of those months, and to the end of the last."""

    def predictions(self, predict: Callable[[Survivors], Forecast]) -> Rows:
        """The values for the columns of `predicted`, with no prefix and with `warranty_`."""
        return {
            prefix + name: values
            for prefix, units in (("", self.in_service), ("warranty_", self.in_warranty))
            for name, values in vars(predict(units)).items()
        }


def outlook(model: Model, survivors: pl.DataFrame) -> Outlook | NoEstimate:
    if model.population != "installed_base":
        return NEEDS_SALES if model.population == "service_log" else NEEDS_FIELD_RECORDS
    if survivors.is_empty():
        return NONE_IN_SERVICE
    if isinstance(law := forecaster(model.life, model.weibayes_shape or 1), NoEstimate):
        return law
    age, last_age, warranty_age, units = (
        survivors[name].to_numpy() for name in ("age", "last_age", "warranty_age", "units")
    )
    starts = (np.datetime64(model.cut_off, "M") + np.arange(1, MONTHS_AHEAD + 2)).astype("datetime64[D]")
    return Outlook(
        forecaster=law,
        in_service=Survivors.of(age, units, last_age),
        in_warranty=Survivors.of(age, units, np.minimum(last_age, warranty_age)),
        months=starts[:-1].tolist(),
        times=24.0 * ((starts - np.datetime64(model.cut_off)).astype(int) - 1),
    )
