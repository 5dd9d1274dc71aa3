"""Prepare what the forecast tables share: the units still in service, the months ahead and the law."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
import polars as pl

from pipeline.results.helpers.method import Rows
from pipeline.results.helpers.model import Model
from pipeline.results.helpers.module_failures import FAILURES, modules_of
from pipeline.stats.causes import Failures
from pipeline.stats.estimate import Floats, NoEstimate
from pipeline.stats.forecast import (
    FEWEST_FOR_SHAPE,
    Causes,
    Forecast,
    Forecaster,
    Survivors,
    best_causes,
    forecaster,
)
from pipeline.stats.sharing import once_each
from pipeline.store.tables import Column, count, flag, number, text

NEEDS_SALES = NoEstimate.because(
    "forecast_needs_sales", "a forecast needs the units in service; put this model's sales in inbox/sales"
)
NEEDS_FIELD_RECORDS = NoEstimate.because(
    "needs_field_records", "a forecast needs dated sales and service records, not a life file"
)
NONE_IN_SERVICE = NoEstimate.because(
    "none_in_service", "no working unit is still in service and within the reporting window"
)

MONTHS_AHEAD = 12
_SURVIVORS = """
    select model, age, coalesce(last_age, 'infinity') as last_age, warranty_age, units
    from clean.cohorts
    where not failed and coalesce(last_age > age, true)
"""
OUTLOOK_INPUTS = {"survivors": _SURVIVORS, "failures": FAILURES}

BASIS = (
    text(
        "basis",
        "`weibull`: the ML fit. `modules`: a law for each module, as the data reject one for all. "
        f"`assumed_shape`: under {FEWEST_FOR_SHAPE} failures, or no fit.",
    ),
    flag("is_unreliable", "The failures so far depart from that basis, so the limits may well not hold."),
)


def predicted(prefix: str, about: str) -> tuple[Column, ...]:
    return (
        number(f"{prefix}expected", about),
        count(f"{prefix}lower", "Its lower prediction limit, two-sided at `interval_level`."),
        count(f"{prefix}upper", "Its upper prediction limit."),
    )


@dataclass(frozen=True, eq=False)
class Outlook:
    one_law: Forecaster
    causes: Causes
    """The laws that the forecast rests on: `one_law` alone, or those of the modules."""
    modules: dict[str, Failures]
    level: float
    in_service: Survivors
    in_warranty: Survivors
    months: list[date]
    """The first days of the whole months after the cut-off's."""
    times: Floats
    """The hours from the cut-off to the start of each of those months, and to the end of the last."""

    @property
    def year(self) -> Floats:
        return self.times[[0, -1]]

    @cached_property
    def total(self) -> Forecast:
        return self.causes.forecast(self.in_service, self.year, self.level)

    @cached_property
    def basis(self) -> Rows:
        """Return the values for the columns of `BASIS`."""
        single = "weibull" if self.one_law.is_shape_fitted else "assumed_shape"
        return {
            "basis": "modules" if len(self.causes.parts) > 1 else single,
            "is_unreliable": self.causes.is_unreliable(self.in_service, self.year, self.total),
        }


def predictions(in_all: Forecast, in_warranty: Forecast) -> Rows:
    """Return the values for the columns of `predicted`, with no prefix and with `warranty_`."""
    return vars(in_all) | {f"warranty_{name}": values for name, values in vars(in_warranty).items()}


@once_each
def outlook(model: Model, survivors: pl.DataFrame, failures: pl.DataFrame) -> Outlook | NoEstimate:
    """Prepare a model's forecast from its rows of `OUTLOOK_INPUTS`, once for all tables."""
    if model.population != "installed_base":
        return NEEDS_SALES if model.population == "service_log" else NEEDS_FIELD_RECORDS
    if survivors.is_empty():
        return NONE_IN_SERVICE
    usual_shape = model.weibayes_shape or 1
    if isinstance(law := forecaster(model.life, usual_shape), NoEstimate):
        return law
    # Sorted, so that sums don't depend on the order of the rows.
    columns = [survivors[name].to_numpy() for name in ("units", "warranty_age", "last_age", "age")]
    order = np.lexsort(columns)
    units, warranty_age, last_age, age = (column[order] for column in columns)
    starts = (np.datetime64(model.cut_off, "M") + np.arange(1, MONTHS_AHEAD + 2)).astype("datetime64[D]")
    modules = modules_of(model, failures)
    return Outlook(
        one_law=law,
        causes=best_causes(law, modules.values(), usual_shape),
        modules=modules,
        level=model.interval_level,
        in_service=Survivors.of(age, units, last_age),
        in_warranty=Survivors.of(age, units, np.minimum(last_age, warranty_age)),
        months=starts[:-1].tolist(),
        times=24.0 * ((starts - np.datetime64(model.cut_off)).astype(int) - 1),
    )
