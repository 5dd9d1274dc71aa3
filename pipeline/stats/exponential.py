"""Estimate a constant failure rate."""

import math
from dataclasses import dataclass

from scipy.special import gammaincinv

from pipeline.stats.estimate import Limits, NoEstimate, check_probability, tail
from pipeline.stats.life_data import LifeData


def expected_failure_limits(failures: int, level: float) -> tuple[float, float]:
    """Return limits on a Poisson mean: χ²(a/2; 2d) / 2 and χ²(1 − a/2; 2d + 2) / 2, with a = 1 − level."""
    outside = tail(level)
    lower = float(gammaincinv(failures, outside)) if failures else 0.0
    return lower, expected_failure_bound(failures, 1 - outside)


def expected_failure_bound(failures: int, level: float) -> float:
    """Return the one-sided upper bound on a Poisson mean: χ²(level; 2d + 2) / 2."""
    check_probability("level", level)
    return float(gammaincinv(failures + 1, level))


@dataclass(frozen=True)
class FailureCount:
    """A number of failures, with the limits that it sets on the number expected."""

    failures: int

    def expected_limits(self, level: float) -> tuple[float, float]:
        return expected_failure_limits(self.failures, level)

    def expected_bound(self, level: float) -> float:
        return expected_failure_bound(self.failures, level)


@dataclass(frozen=True)
class ExponentialFit(FailureCount):
    exposure: float

    @property
    def rate(self) -> float:
        return self.failures / self.exposure

    @property
    def mtbf(self) -> float | None:
        return self.exposure / self.failures if self.failures else None

    def rate_limits(self, level: float) -> Limits:
        return Limits(*self._rates(level))

    def mtbf_limits(self, level: float) -> Limits:
        lower, upper = self._rates(level)
        return Limits(1 / upper, 1 / lower if lower else None)

    def mtbf_bound(self, level: float) -> float:
        """Return the one-sided lower bound, which exists without failures too."""
        return self.exposure / self.expected_bound(level)

    def reliability(self, age: float) -> float:
        return math.exp(-self.rate * age)

    def reliability_limits(self, age: float, level: float) -> Limits:
        lower, upper = self._rates(level)
        return Limits(math.exp(-upper * age), math.exp(-lower * age))

    def failure_probability(self, age: float) -> float:
        """Return 1 − R, without losing the digits of a small rate."""
        return -math.expm1(-self.rate * age)

    def failure_probability_limits(self, age: float, level: float) -> Limits:
        return Limits(*(-math.expm1(-rate * age) for rate in self._rates(level)))

    def _rates(self, level: float) -> tuple[float, float]:
        lower, upper = self.expected_limits(level)
        return lower / self.exposure, upper / self.exposure


def fit_exponential(data: LifeData) -> ExponentialFit | NoEstimate:
    """Estimate the rate as d / τ: the failures over the exposure of all units, failed or not."""
    if obstacle := data.obstacle():
        return obstacle
    return ExponentialFit(data.failures, data.exposure)
