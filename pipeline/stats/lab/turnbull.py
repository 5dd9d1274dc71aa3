"""Estimate Turnbull's curve: the maximum-likelihood reliability of interval data, with no law assumed."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import isotonic_regression

from pipeline.stats.estimate import NO_EXPOSURE, Counts, Floats, Masked, NoEstimate, masked
from pipeline.stats.life_data import LifeData

LATE_ENTRY = NoEstimate.because("late_entry", "this method needs units that were watched from new")
NOT_SETTLED = NoEstimate.because(
    "not_settled", "the curve did not converge; use the Weibull maximum-likelihood fit"
)

_MOST_STEPS = 2000
_SETTLED = 1e-11
_NO_MASS = 1e-9


@dataclass(frozen=True, eq=False)
class Turnbull:
    """A curve that falls by `mass` somewhere in (start, age], to `reliability`, and is level elsewhere."""

    start: Floats
    age: Floats
    mass: Floats
    reliability: Floats

    @property
    def log_hazard(self) -> Masked:
        """Return ln(−ln R), the height on Weibull paper."""
        is_inside = (self.reliability > 0) & (self.reliability < 1)
        return masked(np.log(-np.log(np.where(is_inside, self.reliability, 0.5))), is_inside)


class _Cover:
    """The innermost intervals in which each group of units may have failed: first ≤ j < last."""

    def __init__(self, data: LifeData) -> None:
        # Ages become ranks, doubled so that "just after t" lies between t and the next age.
        self._ages, ranks = np.unique(np.append(data.survived, data.age), return_inverse=True)
        lower, upper = 2 * ranks.reshape(2, -1)
        lower += ~data.failed | (data.survived < data.age)
        upper[~data.failed] = 2 * self._ages.size
        starts, ends = np.unique(lower), np.unique(upper)
        own_end = ends[np.searchsorted(ends, starts)]
        is_innermost = np.append(own_end[:-1] < starts[1:], True)
        self._starts, self._ends = starts[is_innermost], own_end[is_innermost]
        self._first = np.searchsorted(self._starts, lower)
        self._last = np.searchsorted(self._ends, upper, side="right")
        self._share, self.size = data.count / data.units, self._starts.size

    def curve(self, mass: Floats) -> Turnbull:
        left = np.clip(np.append(mass[::-1].cumsum()[::-1][1:], 0), 0, 1)
        kept = (self._ends < 2 * self._ages.size) & (mass > _NO_MASS * self._share.min())
        start, age = (self._ages[ranks[kept] // 2] for ranks in (self._starts, self._ends))
        return Turnbull(start, age, np.minimum(mass[kept], 1), left[kept])

    def support(self, mass: Floats) -> Floats:
        """Return ∂ℓ/∂mass per unit. At the maximum it is nowhere above 1."""
        weight = self._share / self._chances(mass)
        return np.asarray((self._at(self._first, weight) - self._at(self._last, weight)).cumsum()[:-1])

    def minorant_step(self, mass: Floats) -> Floats:
        """Take a monotone Newton step in the distribution function, halved until ℓ does not fall."""
        chances = self._chances(mass)
        weight = self._share / chances
        slope = (self._at(self._last, weight) - self._at(self._first, weight))[1:-1]
        bend = (self._at(self._last, weight / chances) + self._at(self._first, weight / chances))[1:-1]
        aim = np.clip(isotonic_regression(mass.cumsum()[:-1] + slope / bend, weights=bend).x, 0, 1)
        tried = np.diff(aim, prepend=0, append=1)
        for _ in range(10):
            if (new := self._chances(tried)).min() > 0 and self._share @ np.log(new / chances) >= -1e-15:
                return np.asarray(tried)
            tried = (tried + mass) / 2
        return mass

    def _chances(self, mass: Floats) -> Floats:
        failed = np.append(0, mass.cumsum())
        return np.asarray(failed[self._last] - failed[self._first])

    def _at(self, index: Counts, weight: Floats) -> Floats:
        return np.asarray(np.bincount(index, weight, self.size + 1), dtype=float)


def turnbull(data: LifeData) -> Turnbull | NoEstimate:
    """Fit the curve by self-consistency steps, which alone can crawl, and convex-minorant steps in turn."""
    if not data.oldest:
        return NO_EXPOSURE
    if data.entry.any():
        return LATE_ENTRY
    cover = _Cover(data)
    mass = np.full(cover.size, 1 / cover.size)
    for _ in range(_MOST_STEPS):
        support = cover.support(mass)
        # Sums of masses carry rounding errors, which weigh more the smaller one unit's share is.
        if support.max() < 1 + _SETTLED + 1e-15 * data.units:
            return cover.curve(mass * support)
        mass = cover.minorant_step(mass * support)
    return NOT_SETTLED
