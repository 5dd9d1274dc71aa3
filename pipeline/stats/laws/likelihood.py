"""The likelihood of the laws F(t) = p G(α + β u), u being a scaled logarithm of the age, and its maximum."""

import math
from collections.abc import Callable
from itertools import starmap
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr

from pipeline.stats.condense import STEEPEST, condensed
from pipeline.stats.estimate import Floats
from pipeline.stats.life_data import LifeData

_LOG_ROOT_2PI = math.log(2 * math.pi) / 2
_MOST_STEPS = 100
_MOST_HALVINGS = 30
_LONGEST_STEP = 2.0
_SETTLED = 1e-5
_ROUNDING = 1e-13


class Standard(NamedTuple):
    """A standard law G with density g, at some points z."""

    log_survival: Floats
    log_density: Floats
    slope: Floats
    """(ln g)′."""
    bend: Floats
    """(ln g)″."""


def normal(z: Floats) -> Standard:
    return Standard(log_ndtr(-z), -z * z / 2 - _LOG_ROOT_2PI, -z, np.full(z.size, -1.0))


def extreme_value(z: Floats) -> Standard:
    hazard = np.exp(np.minimum(z, 200))
    return Standard(-hazard, z - hazard, 1 - hazard, -hazard)


class Point(NamedTuple):
    """ℓ and its derivatives at the parameters (α, β, ln p)."""

    at: Floats
    loglik: float
    gradient: Floats
    hessian: Floats


class Ages:
    """Life data on the scale u = stretch × ln(t / centre), centred on the failures."""

    def __init__(self, data: LifeData, stretch: float) -> None:
        count, between = data.count.astype(float), data.survived < data.age
        exact, late = data.failed & ~between, data.entry > 0
        self.failures, self.stretch = data.failures, stretch
        self.log_centre = float(np.average(np.log(data.age[data.failed]), weights=count[data.failed]))
        self._constant = float(count[exact] @ np.log(stretch / data.age[exact]))

        # Entering late divides by R(entry), like a suspension with a negative count.
        working = ~data.failed & (data.age > 0)
        ages, index = np.unique(np.append(data.age[working], data.entry[late]), return_inverse=True)
        working_count = np.bincount(index, np.append(count[working], -count[late])).astype(float)
        groups = (self._scale(data.age[exact]), count[exact]), (self._scale(ages), working_count)
        self._all = [(_powers(u), weight) for u, weight in groups]
        self._condensed = [(_powers(u), weight) for u, weight in starmap(condensed, groups)]

        self._from_new = data.survived[between] == 0
        self._lower = _powers(
            self._scale(np.where(self._from_new, data.age[between], data.survived[between]))
        )
        self._upper, self._between_count = _powers(self._scale(data.age[between])), count[between]

    def scaled(self, age: float) -> float:
        return self.stretch * (math.log(age) - self.log_centre)

    def point(self, law: Callable[[Floats], Standard], at: Floats) -> Point:
        """ℓ is NaN or infinite where the parameters are impossible."""
        line, beta, log_p = at[:2], at[1], at[2]
        gradient, hessian = np.array([0.0, 0.0, self.failures]), np.zeros((3, 3))

        def add(powers: Floats, slopes: Floats, bends: Floats) -> None:
            gradient[:2] += powers @ slopes
            hessian[:2, :2] += (powers * bends) @ powers.T

        # These laws bend more sharply than an exponential of the same slope.
        failed, working = self._condensed if abs(beta) <= STEEPEST / 3 else self._all
        x, w = failed
        g, exact = law(line @ x), w.sum()
        loglik = self._constant + self.failures * log_p + exact * np.log(beta) + w @ g.log_density
        add(x, w * g.slope, w * g.bend)
        gradient[1] += exact / beta
        hessian[1, 1] -= exact / beta**2

        x, w = working
        g = law(line @ x)
        log_r = np.log1p(np.exp(log_p) * np.expm1(g.log_survival)) if log_p else g.log_survival
        hazard = np.exp(log_p + g.log_density - log_r)
        loglik += w @ log_r
        add(x, -w * hazard, -w * hazard * (g.slope + hazard))
        odds = np.expm1(np.minimum(-log_r, 200))
        gradient[2] -= w @ odds
        hessian[2, 2] = -w @ (odds * (1 + odds))
        hessian[2, :2] = hessian[:2, 2] = -x @ (w * hazard * (1 + odds))

        if (w := self._between_count).size:
            lower, upper = law(line @ self._lower), law(line @ self._upper)
            log_start = np.where(self._from_new, 0, lower.log_survival)
            log_share = log_start + np.log(-np.expm1(upper.log_survival - log_start))
            rise = np.exp(upper.log_density - log_share)
            fall = np.where(self._from_new, 0, np.exp(lower.log_density - log_share))
            loglik += w @ log_share
            add(self._upper, w * rise, w * rise * upper.slope)
            add(self._lower, -w * fall, -w * fall * lower.slope)
            slopes = self._upper * rise - self._lower * fall
            hessian[:2, :2] -= (slopes * w) @ slopes.T
        return Point(at, float(loglik), gradient, hessian)

    def _scale(self, ages: Floats) -> Floats:
        return np.asarray(self.stretch * (np.log(ages) - self.log_centre))


def _powers(u: Floats) -> Floats:
    return np.array([np.ones(u.size), u])


@np.errstate(all="ignore")
def climb(ages: Ages, law: Callable[[Floats], Standard], start: Floats, free: int) -> Point | None:
    """The peak over the first `free` parameters; None if the way up has no end, or leads past p = 1.

    Newton's method, turned uphill where ℓ is not concave and halved until ℓ rises.
    """
    point = ages.point(law, start)
    for _ in range(_MOST_STEPS):
        if point.at[2] > 0 or not np.isfinite(point.hessian).all():
            return None
        bends, axes = np.linalg.eigh(-point.hessian[:free, :free])
        step = np.zeros(3)
        step[:free] = axes @ (point.gradient[:free] @ axes / np.maximum(np.abs(bends), _ROUNDING))
        length = np.abs(step).max()
        if length < _SETTLED:
            point = ages.point(law, point.at + step)
            return point if bends[0] > _SETTLED**2 * ages.failures and point.at[2] <= 0 else None
        step *= min(1, _LONGEST_STEP / length)
        floor = point.loglik - _ROUNDING * abs(point.loglik)
        for _ in range(_MOST_HALVINGS):
            if floor <= (trial := ages.point(law, point.at + step)).loglik < math.inf:
                break
            step /= 2
        else:
            return None
        point = trial
    return None
