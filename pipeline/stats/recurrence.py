"""Analyse repeated repairs: the mean cumulative function, and limits on the share that comes back."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincinv

from pipeline.stats.estimate import Counts, Floats, Limits, check_amounts, normal_score, tail


@dataclass(frozen=True, eq=False)
class MeanCumulative:
    """The mean cumulative function, with an element per age at which a unit was repaired."""

    age: Floats
    at_risk: Counts
    repairs: Counts
    mean: Floats
    std_error: Floats

    def limits(self, level: float) -> tuple[Floats, Floats]:
        """Return the limits M exp(±z se / M), which stay above 0."""
        spread = np.exp(normal_score(level) * self.std_error / self.mean)
        return self.mean / spread, self.mean * spread


def mean_cumulative(
    end: ArrayLike, repaired: ArrayLike, repair_age: ArrayLike, count: ArrayLike = 1, entry: ArrayLike = 0
) -> MeanCumulative:
    """Estimate Nelson's M(t) = Σ d/n, with the Lawless–Nadeau variance Σᵢ rᵢ².

    Here rᵢ = Σ (dᵢ − d/n)/n while i is watched. Groups of `count` units are watched on (entry, end]. Each
    repair has the index of its group in `repaired`, and that group is a single unit. The variance is built
    from its steps, so the work does not grow with units × ages: the residuals add up to 0, so those of the
    units at risk follow from those that have left.
    """
    ends, counts, entries = np.broadcast_arrays(*(np.asarray(x, dtype=float) for x in (end, count, entry)))
    unit, when = np.asarray(repaired, dtype=np.int64), np.asarray(repair_age, dtype=float)
    check_amounts(end=ends, count=counts, entry=entries, span=ends - entries, repair_age=when)
    if ((counts[unit] != 1) | (when <= entries[unit]) | (when > ends[unit])).any():
        raise ValueError(
            "a repair must belong to a single unit, and lie within the ages at which it is watched"
        )

    age, step, d = np.unique(when, return_inverse=True, return_counts=True)
    first, past = (np.searchsorted(age, x, side="right") for x in (entries, ends))

    def running(steps: Counts, values: Floats) -> Floats:
        return np.bincount(steps, values, age.size + 1).cumsum(dtype=float)[:-1]

    n = running(first, counts) - running(past, counts)
    expected = np.append(0, (d / n**2).cumsum())
    final = np.bincount(unit, 1 / n[step], ends.size) - (expected[past] - expected[first])
    of_those_at_risk = -running(past, counts * final)

    pairs, own = np.unique(unit * age.size + step, return_counts=True)
    unit, step = np.divmod(pairs, max(age.size, 1))
    gains = own / n[step]
    gained = gains.cumsum() - gains
    before = gained - gained[np.searchsorted(unit, unit)] - (expected[step] - expected[first[unit]])

    cross = (np.bincount(step, own * before, age.size) - d / n * of_those_at_risk) / n
    square = (np.bincount(step, own**2, age.size) - d * (d / n)) / n**2
    variance = np.maximum((2 * cross + square).cumsum(), 0)
    return MeanCumulative(age, n.astype(np.int64), d, (d / n).cumsum(), np.sqrt(variance))


def share_limits(found: int, total: int, level: float) -> Limits:
    """Return Clopper and Pearson's exact limits on a binomial share."""
    outside = tail(level)
    return Limits(
        float(betaincinv(found, total - found + 1, outside)) if found else 0.0,
        float(betaincinv(found + 1, total - found, 1 - outside)) if found < total else 1.0,
    )
