"""Maximise the likelihood of the laws F(t) = p G(α + β u), u being a scaled logarithm of the age."""

import math
from collections.abc import Callable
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
    """The first derivative of ln g."""
    bend: Floats
    """The second derivative of ln g."""


def normal(z: Floats) -> Standard:
    return Standard(log_ndtr(-z), -z * z / 2 - _LOG_ROOT_2PI, -z, np.full(z.size, -1.0))


def extreme_value(z: Floats) -> Standard:
    hazard = np.exp(np.minimum(z, 200))
    return Standard(-hazard, z - hazard, 1 - hazard, -hazard)


class Point(NamedTuple):
    """The log-likelihood ℓ and its derivatives at the parameters (α, β, ln p)."""

    at: Floats
    loglik: float
    gradient: Floats
    hessian: Floats


class _Sums:
    """Sums over groups of units at the points u."""

    def __init__(self, u: Floats, count: Floats) -> None:
        self.u, self.units = u, float(count.sum())
        self._weights = np.array([count, count * u, count * u * u]).T

    def of(self, *terms: Floats) -> list[list[float]]:
        """Return Σ count f, Σ count f u and Σ count f u² for each term f."""
        return list(np.dot(terms, self._weights).tolist())


class Ages:
    """Life data on the scale u = stretch × ln(t / centre), centred on the failures."""

    def __init__(self, data: LifeData, stretch: float) -> None:
        count, between = data.count.astype(float), data.survived < data.age
        failed, exact = np.flatnonzero(data.failed), np.flatnonzero(data.failed & ~between)
        self.failures, self.stretch = data.failures, stretch
        self.log_centre = float(count[failed] @ np.log(data.age[failed])) / data.failures
        self._constant = float(count[exact] @ np.log(stretch / data.age[exact]))

        working = np.flatnonzero(~data.failed & (data.age > 0))
        ages, working_count = data.age[working], count[working]
        if data.has_late_entry:
            # Entering late divides by R(entry), like a suspension with a negative count.
            late = data.entry > 0
            ages, index = np.unique(np.append(ages, data.entry[late]), return_inverse=True)
            working_count = np.bincount(index, np.append(working_count, -count[late]))
        groups = (self._scale(data.age[exact]), count[exact]), (self._scale(ages), working_count)
        self._all = [_Sums(*group) for group in groups]
        self._condensed = [_Sums(*condensed(*group)) for group in groups]

        start, end = data.survived[between], data.age[between]
        self._from_new, self._between_count = start == 0, count[between]
        self._lower = _powers(self._scale(np.where(self._from_new, end, start)))
        self._upper = _powers(self._scale(end))

    def scaled(self, age: float) -> float:
        return self.stretch * (math.log(age) - self.log_centre)

    def point(self, law: Callable[[Floats], Standard], at: Floats) -> Point:
        """Evaluate ℓ and its derivatives. ℓ is NaN or infinite where the parameters are impossible."""
        alpha, beta, log_p = at
        # These laws bend more sharply than an exponential of the same slope.
        failed, working = self._condensed if abs(beta) <= STEEPEST / 3 else self._all
        g = law(alpha + beta * failed.u)
        density, rise, bend = failed.of(g.log_density, g.slope, g.bend)

        g = law(alpha + beta * working.u)
        log_r = np.log1p(np.exp(log_p) * np.expm1(g.log_survival)) if log_p else g.log_survival
        hazard, odds = np.exp(log_p + g.log_density - log_r), np.expm1(np.minimum(-log_r, 200))
        survival, fall, sag, p_fall, p_sag, cross = working.of(
            log_r, hazard, hazard * (g.slope + hazard), odds, odds * (1 + odds), hazard * (1 + odds)
        )

        exact = failed.units
        loglik = self._constant + self.failures * log_p + exact * np.log(beta) + density[0] + survival[0]
        gradient = np.array([rise[0] - fall[0], rise[1] - fall[1] + exact / beta, self.failures - p_fall[0]])
        hessian = np.array(
            [
                [bend[0] - sag[0], bend[1] - sag[1], -cross[0]],
                [bend[1] - sag[1], bend[2] - sag[2] - exact / beta**2, -cross[1]],
                [-cross[0], -cross[1], -p_sag[0]],
            ]
        )
        if self._between_count.size:
            own_loglik, own_gradient, own_hessian = self._intervals(law, at[:2])
            loglik += own_loglik
            gradient[:2] += own_gradient
            hessian[:2, :2] += own_hessian
        return Point(at, float(loglik), gradient, hessian)

    def _intervals(self, law: Callable[[Floats], Standard], line: Floats) -> tuple[float, Floats, Floats]:
        """Return Σ count ln(G(upper) − G(lower)) over the intervals, and its derivatives in α and β."""
        count, lower, upper = self._between_count, law(line @ self._lower), law(line @ self._upper)
        log_start = np.where(self._from_new, 0, lower.log_survival)
        log_share = log_start + np.log(-np.expm1(upper.log_survival - log_start))
        rise = self._upper * np.exp(upper.log_density - log_share)
        fall = self._lower * np.where(self._from_new, 0, np.exp(lower.log_density - log_share))
        slopes = rise - fall
        bends = (rise * count * upper.slope) @ self._upper.T - (fall * count * lower.slope) @ self._lower.T
        return float(count @ log_share), slopes @ count, bends - (slopes * count) @ slopes.T

    def _scale(self, ages: Floats) -> Floats:
        return np.asarray(self.stretch * (np.log(ages) - self.log_centre))


def _powers(u: Floats) -> Floats:
    return np.array([np.ones(u.size), u])


@np.errstate(all="ignore")
def climb(ages: Ages, law: Callable[[Floats], Standard], start: Floats, free: int) -> Point | None:
    """Find the peak over the first `free` parameters; None if the way up has no end, or leads past p = 1.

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
