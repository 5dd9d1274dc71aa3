"""Estimate the Weibull scale when the shape is taken as known (Weibayes)."""

import math
from dataclasses import dataclass

from pipeline.stats.estimate import Limits, NoEstimate, check_positive, finite_exp, survival
from pipeline.stats.exponential import FailureCount
from pipeline.stats.life_data import LifeData
from pipeline.stats.weibull.law import SCALE_OUT_OF_RANGE, Weibull, log_hazard_of
from pipeline.stats.weibull.likelihood import Section, likelihood_of

ONLY_LOWER_LIMITS = NoEstimate.because("only_lower_limits", "no failures, so only lower limits can be given")


@dataclass(frozen=True)
class Weibayes(FailureCount):
    """A fit at a known shape b. t^b has a constant rate, so the limits are the χ² ones on that scale."""

    shape: float
    log_time: float
    """The value of ln Σ (t^b − entry^b) over all units."""

    @property
    def law(self) -> Weibull | NoEstimate:
        if not self.failures:
            return ONLY_LOWER_LIMITS
        scale = self._age(0, self.failures)
        return SCALE_OUT_OF_RANGE if scale is None else Weibull(self.shape, scale)

    def scale_bound(self, level: float) -> float | None:
        """Return the one-sided lower bound; with no failures it is (Σ t^b / −ln(1 − level))^(1/b)."""
        return self._age(0, self.expected_bound(level))

    def scale_limits(self, level: float) -> Limits:
        return self.life_limits(-math.expm1(-1), level)

    def life_limits(self, fraction: float, level: float) -> Limits:
        fewest, most = self.expected_limits(level)
        log_hazard = log_hazard_of(fraction)
        return Limits(self._age(log_hazard, most), self._age(log_hazard, fewest) if fewest else None)

    def reliability_limits(self, age: float, level: float) -> Limits:
        check_positive("age", age)
        fewest, most = self.expected_limits(level)
        log_share = self.shape * math.log(age) - self.log_time
        upper = survival(log_share + math.log(fewest)) if fewest else 1.0
        return Limits(survival(log_share + math.log(most)), upper)

    def _age(self, log_hazard: float, expected: float) -> float | None:
        return finite_exp((log_hazard + self.log_time - math.log(expected)) / self.shape)


def weibayes(data: LifeData, shape: float) -> Weibayes | NoEstimate:
    """Estimate the scale as (Σ (t^b − entry^b) / d)^(1/b)."""
    check_positive("shape", shape)
    if obstacle := data.obstacle():
        return obstacle
    likelihood = likelihood_of(data)
    log_time = Section(likelihood, shape).log_total + shape * math.log(likelihood.origin)
    return Weibayes(data.failures, shape, log_time)
