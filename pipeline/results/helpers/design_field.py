"""Express a model's field data as rates per hour, to compare with its design."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from pipeline.common.remarks import Remark
from pipeline.common.units import HOURS_A_YEAR
from pipeline.results.helpers.model import Model
from pipeline.results.helpers.module_failures import OTHER, by_module
from pipeline.stats.estimate import Floats, Limits, NoEstimate
from pipeline.stats.exponential import expected_failure_limits
from pipeline.stats.weibull.fit import SHAPE_UNBOUNDED, WeibullFit, fit_likelihood
from pipeline.stats.weibull.law import is_extrapolated
from pipeline.stats.weibull.limits import LikelihoodRegion

NO_EXPOSURE = Remark("no_hourly_rate", "the field records give no failure rate per hour")

# Fewer than this can all fall at the greatest age by chance.
_FEWEST_TO_RISE = 3

Hazard = Callable[[Floats], Floats]
"""A cumulative hazard, as a function of ages in hours."""


@dataclass(frozen=True)
class Field:
    model: Model
    hours_a_unit: float
    rate: float
    limits: Limits
    causes: pl.DataFrame
    is_weibull_in_doubt: bool

    @property
    def hours(self) -> float:
        """Return the exposure of all units, in hours."""
        return self.model.life.exposure * self.hours_a_unit

    def law_of(self, modules: Sequence[str]) -> WeibullFit | NoEstimate | None:
        """Fit these modules' failures, with the others as suspensions; return None if they have none."""
        own = self.causes.filter(pl.col("module").is_in(modules)).with_columns(module=pl.lit(OTHER))
        if own.is_empty():
            return None
        return fit_likelihood(self.model.likelihood.of_cause(*by_module(own)[OTHER]))

    def rises(self, law: WeibullFit | NoEstimate | None, failures: int) -> bool:
        """Tell whether the rate is shown to rise with age."""
        if not isinstance(law, WeibullFit):
            return law == SHAPE_UNBOUNDED and failures >= _FEWEST_TO_RISE
        return (LikelihoodRegion(law, self.model.interval_level).shape_limits().lower or 0) > 1

    @cached_property
    def wears_out(self) -> bool:
        return self.rises(self.model.weibull_fit, self.model.life.failures)

    def life_rate(self, law: WeibullFit | NoEstimate | None, hours: float) -> tuple[float, Limits] | None:
        """Return the mean rate over so many hours from new; None unless the law can be trusted that far."""
        age = hours / self.hours_a_unit
        is_trusted = not self.is_weibull_in_doubt and not is_extrapolated(age, self.model.life)
        if not (isinstance(law, WeibullFit) and is_trusted):
            return None
        limits = LikelihoodRegion(law, self.model.interval_level).reliability_limits(age)
        if not (limits.lower and limits.upper):
            return None
        rate, lower, upper = (
            -math.log(r) / hours for r in (law.reliability(age), limits.upper, limits.lower)
        )
        return rate, Limits(lower, upper)

    def mean_rate(self, hazard: Hazard) -> float:
        """Return the failures that a law expects of these units, over their exposure."""
        entry, age = (self.model.life_table[name].to_numpy() * self.hours_a_unit for name in ("entry", "age"))
        units = self.model.life_table["units"].to_numpy()
        return float(units @ (hazard(age) - hazard(entry)) / (units @ (age - entry)))

    def count_limits(self, failures: int) -> Limits:
        """Return exact Poisson limits on the rate."""
        lower, upper = expected_failure_limits(failures, self.model.interval_level)
        return Limits(lower / self.hours, upper / self.hours)


def field_of(
    model: Model | None, observed: pl.DataFrame, causes: pl.DataFrame, in_doubt: bool
) -> Field | None:
    if not model or not model.year or observed.is_empty():
        return None
    hours = HOURS_A_YEAR / model.year
    rate, lower, upper = (value and value / hours for value in observed.row(0))
    return None if rate is None else Field(model, hours, rate, Limits(lower, upper), causes, in_doubt)
