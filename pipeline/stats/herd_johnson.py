"""Compute Herd–Johnson plotting positions, and fit the Weibull line through them."""

from dataclasses import dataclass

import numpy as np

from pipeline.stats.estimate import NEEDS_EXACT_AGES, Counts, Floats, NoEstimate, finite_exp
from pipeline.stats.life_data import LifeData
from pipeline.stats.weibull.law import SCALE_OUT_OF_RANGE, Weibull

ONE_FAILURE_AGE = NoEstimate.because(
    "one_failure_age", "a line needs failures at two different ages; see the other Weibull methods"
)

_LARGE_TIE = 512
_EXACT_ENDS = 128
_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(48)


@dataclass(frozen=True, eq=False)
class HerdJohnson:
    """The plotting positions, an element per failure age, each as it is after that age's last failure."""

    age: Floats
    at_risk: Counts
    failures: Counts
    hazard: Floats
    """The cumulative hazard, −ln R."""

    @property
    def reliability(self) -> Floats:
        return np.exp(-self.hazard)

    @property
    def log_hazard(self) -> Floats:
        """Return ln(−ln R), the height on Weibull paper."""
        return np.log(self.hazard)


@dataclass(frozen=True)
class WeibullLine(Weibull):
    r_squared: float


def herd_johnson(data: LifeData) -> HerdJohnson | NoEstimate:
    """Estimate R = Π r / (r + 1) over the failed units, r being the number at risk just before each."""
    if data.has_intervals:
        return NEEDS_EXACT_AGES
    age, at_risk, failures = data.risk_table
    return HerdJohnson(age, at_risk, failures, _added_hazard(failures, at_risk).cumsum())


def fit_line(data: LifeData) -> WeibullLine | NoEstimate:
    """Regress ln t on ln(−ln R), with a point per failed unit: shape = 1/slope, scale = e^intercept."""
    points = herd_johnson(data)
    if isinstance(points, NoEstimate):
        return points
    if points.age.size < 2:
        return ONE_FAILURE_AGE
    tie, index, weight = _summation_rule(points.failures)
    before = np.append(0, points.hazard)
    x = np.log(before[tie] + _added_hazard(index, points.at_risk[tie]))
    y = np.log(points.age)[tie]
    x_mean, y_mean = np.average(x, weights=weight), np.average(y, weights=weight)
    x, y = x - x_mean, y - y_mean
    xx, xy, yy = weight @ (x * x), weight @ (x * y), weight @ (y * y)
    scale = finite_exp(y_mean - xy / xx * x_mean)
    if scale is None:
        return SCALE_OUT_OF_RANGE
    return WeibullLine(float(xx / xy), scale, min(1.0, float(xy * xy / (xx * yy))))


def adjusted_ranks(data: LifeData) -> tuple[Floats, Floats]:
    """Return each failed unit's exact age and Johnson's rank, which is (n + 1)(1 − R)."""
    age = np.repeat(data.age[data.failed], data.count[data.failed])
    earlier_in_tie = np.arange(age.size) - np.searchsorted(age, age)
    hazard = _added_hazard(np.ones(age.size), data.at_risk(age) - earlier_in_tie).cumsum()
    return age, -(data.units + 1) * np.expm1(-hazard)


def _added_hazard(index: Floats | Counts, at_risk: Counts) -> Floats:
    """Return the hazard that j tied failures among n add: they multiply R by (n + 1 − j) / (n + 1)."""
    return np.asarray(np.log1p(index / (at_risk + 1 - index)))


def _summation_rule(failures: Counts) -> tuple[Counts, Floats, Floats]:
    """Return (tie, j, weight) such that Σ weight f(j) over a tie of d failures is f(1) + … + f(d).

    A small tie lists every j. A large one lists both ends, where f bends sharply, and integrates between them
    (Gauss–Legendre in the logarithm of the distance from the end, with Euler–Maclaurin's first correction).
    """
    listed = np.where(failures <= _LARGE_TIE, failures, 0)
    tie = np.repeat(np.arange(failures.size), listed)
    index = np.arange(1.0, tie.size + 1) - (listed.cumsum() - listed)[tie]

    large = np.flatnonzero(failures > _LARGE_TIE)
    past_end = failures[large, None] + 1.0
    ends = np.tile(np.arange(1.0, _EXACT_ENDS + 2), (large.size, 1))
    end_weights = np.ones_like(ends)
    end_weights[:, -2:] = 23 / 24, 1 / 24
    reach = np.log(past_end / 2 / (_EXACT_ENDS + 0.5)) / 2
    inner = (_EXACT_ENDS + 0.5) * np.exp(reach * (_GAUSS_NODES + 1))
    half = np.hstack([ends, inner])
    half_weights = np.hstack([end_weights, inner * reach * _GAUSS_WEIGHTS])
    return (
        np.append(tie, np.repeat(large, 2 * half.shape[1])),
        np.append(index, np.hstack([half, past_end - half])),
        np.append(np.ones(tie.size), np.hstack([half_weights, half_weights])),
    )
