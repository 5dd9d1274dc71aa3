"""Fit inspection data at a known shape: Interval Weibayes, and the constant rate as its case of shape 1."""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy.special import ndtri

from pipeline.stats.estimate import NoEstimate, check_positive, normal_score
from pipeline.stats.exponential import ExponentialFit, FailureCount
from pipeline.stats.life_data import LifeData
from pipeline.stats.weibull.fit import NO_FAILURES, NO_SURVIVAL
from pipeline.stats.weibull.likelihood import Section, likelihood_of
from pipeline.stats.weibull.newton import falling_root
from pipeline.stats.weibull.weibayes import Weibayes

FEW_FAILURES = 7
"""Interval Weibayes is meant for tests with at most this many failures."""


@dataclass(frozen=True)
class _GroupedCount(FailureCount):
    """A count that takes each limit from χ² or from the likelihood ratio, whichever is wider.

    χ² alone ignores what wide intervals hide; the likelihood ratio alone is too narrow at few failures.
    """

    section: Section = field(repr=False, compare=False, kw_only=True)

    def expected_limits(self, level: float) -> tuple[float, float]:
        fewest, most = super().expected_limits(level)
        z = normal_score(level)
        return min(fewest, self._expected_at(-1, z)), max(most, self._expected_at(1, z))

    def expected_bound(self, level: float) -> float:
        return max(super().expected_bound(level), self._expected_at(1, max(0, float(ndtri(level)))))

    def _expected_at(self, side: int, z: float) -> float:
        peak = self.section.peak()

        def equation(distance: float) -> tuple[float, float]:
            loglik, slope, _ = self.section.at(peak.k + side * distance)
            return loglik - peak.loglik + z * z / 2, side * slope

        return self.failures * math.exp(side * falling_root(equation, z / math.sqrt(self.failures), low=0))


@dataclass(frozen=True)
class _IntervalWeibayes(_GroupedCount, Weibayes):
    pass


@dataclass(frozen=True)
class _IntervalExponential(_GroupedCount, ExponentialFit):
    pass


def interval_weibayes(data: LifeData, shape: float) -> Weibayes | NoEstimate:
    """Find the scale that maximises the grouped likelihood at that shape."""
    check_positive("shape", shape)
    if not data.failures:
        return NO_FAILURES
    if not data.exposure:
        return NO_SURVIVAL
    section = Section(likelihood_of(data), shape)
    log_time = shape * section.log_age(section.peak().k, 0) + math.log(data.failures)
    return _IntervalWeibayes(failures=data.failures, shape=shape, log_time=log_time, section=section)


def interval_exponential(data: LifeData) -> ExponentialFit | NoEstimate:
    """Fit the constant rate by maximum likelihood. Its `exposure` is the one that gives that rate."""
    if isinstance(fit := interval_weibayes(data, 1.0), NoEstimate):
        return fit
    section = Section(likelihood_of(data), 1.0)
    return _IntervalExponential(fit.failures, math.exp(fit.log_time), section=section)


def with_assumed_failure(data: LifeData, last_interval_start: float) -> LifeData:
    """Change data without failures as if one of the oldest units had failed by the last inspection."""
    count = np.append(data.count, 1)
    count[-2] -= 1
    return LifeData.grouped(
        np.append(data.entry, data.entry[-1]),
        np.append(data.survived, max(last_interval_start, data.entry[-1])),
        np.append(data.age, data.age[-1]),
        np.append(data.failed, True),
        count,
    )
