"""Estimate the Bayesian Weibull scale θ at a known shape b: θ^b has an inverse-gamma law (a, c)."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import gammaincinv

from pipeline.stats.estimate import Limits, NoEstimate, finite_exp, survival, tail
from pipeline.stats.life_data import LifeData
from pipeline.stats.weibull.weibayes import weibayes

NO_SPREAD = NoEstimate.because("no_spread", "the prior needs earlier failures at two different ages")


@dataclass(frozen=True)
class ScaleLaw:
    """The inverse-gamma law of θ^b. c is kept as its logarithm, since t^b overflows at a large shape."""

    shape: float
    a: float
    log_c: float

    @classmethod
    def from_moments(cls, shape: float, log_mean: float, relative_variance: float) -> Self:
        """Return the law of mean μ and variance ν, given ln μ and ν/μ²: a = μ²/ν + 2, c = μ (a − 1)."""
        a = 1 / relative_variance + 2
        return cls(shape, a, log_mean + math.log(a - 1))

    def updated(self, data: LifeData) -> "ScaleLaw":
        """Return the posterior after these data: a′ = a + d, c′ = c + Σ (t^b − entry^b)."""
        added = from_exposure(data, self.shape)
        if isinstance(added, NoEstimate):
            return self
        return ScaleLaw(self.shape, self.a + added.a, float(np.logaddexp(self.log_c, added.log_c)))

    @property
    def c(self) -> float | None:
        return finite_exp(self.log_c)

    @property
    def power_mean(self) -> float | None:
        """Return the mean of θ^b: c / (a − 1)."""
        return finite_exp(self.log_c - math.log(self.a - 1)) if self.a > 1 else None

    @property
    def power_std_dev(self) -> float | None:
        mean = self.power_mean
        return mean / math.sqrt(self.a - 2) if mean is not None and self.a > 2 else None

    def scale(self, probability: float = 0.5) -> float | None:
        """Return that quantile of θ."""
        return finite_exp(self._log_power(probability) / self.shape)

    def scale_limits(self, level: float) -> Limits:
        return Limits(self.scale(tail(level)), self.scale(1 - tail(level)))

    def reliability(self, age: float, probability: float = 0.5) -> float:
        """Return that quantile of R(age)."""
        return survival(self.shape * math.log(age) - self._log_power(probability))

    def reliability_limits(self, age: float, level: float) -> Limits:
        return Limits(self.reliability(age, tail(level)), self.reliability(age, 1 - tail(level)))

    def _log_power(self, probability: float) -> float:
        return self.log_c - math.log(gammaincinv(self.a, 1 - probability))


def from_exposure(data: LifeData, shape: float) -> ScaleLaw | NoEstimate:
    """Return the law whose a is the number of failures, and whose c is Σ (t^b − entry^b) over all units."""
    sums = weibayes(data, shape)
    return sums if isinstance(sums, NoEstimate) else ScaleLaw(shape, sums.failures, sums.log_time)


def from_failures(data: LifeData, shape: float) -> ScaleLaw | NoEstimate:
    """Return the published prior, from the mean and sample variance of t^b over the failures alone."""
    age, failures = data.failures_by_age()
    if age.size < 2:
        return NO_SPREAD
    power, total = (age / age[-1]) ** shape, failures.sum()
    mean = float(failures @ power / total)
    variance = float(failures @ (power - mean) ** 2 / (total - 1))
    return ScaleLaw.from_moments(shape, math.log(mean) + shape * math.log(age[-1]), variance / mean**2)
