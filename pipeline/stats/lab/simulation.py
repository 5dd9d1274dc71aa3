"""Simulate a planned test many times, and fit every outcome by every method at once."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pipeline.stats.estimate import Counts, Floats
from pipeline.stats.lab.comparison import LINES, lines
from pipeline.stats.weibull.joint import Groups, JointLikelihood

WEIBAYES = "interval_weibayes"
METHODS = ("ml", "ml_shifted", "ml_spread", *LINES, WEIBAYES)

_BATCH = 250
_BATCH_CELLS = 250_000


@dataclass(frozen=True)
class Plan:
    """A test with evenly spaced inspections, the last at its end. `shape` and `scale` are the truth."""

    units: int
    duration: float
    inspections: int
    shape: float
    scale: float
    weibayes_shape: float

    @property
    def edges(self) -> Floats:
        return np.linspace(0, self.duration, self.inspections + 1)


class Estimates(NamedTuple):
    """Logarithms and their standard errors, with an element per test; NaN where there is no estimate."""

    log_shape: Floats
    log_scale: Floats
    se_log_shape: Floats
    se_log_scale: Floats


def simulate(plan: Plan, runs: int, seed: int) -> Counts:
    """Return the failures found, by test and inspection."""
    with np.errstate(over="ignore"):
        working = np.exp(-((plan.edges / plan.scale) ** plan.shape))
    chances = np.append(-np.diff(working), working[-1])
    return np.random.default_rng(seed).multinomial(plan.units, chances, runs)[:, :-1]


def estimate(plan: Plan, found: Counts, progress: Callable[[int], None]) -> dict[str, Estimates]:
    """Fit each distinct outcome once, by every method. `progress` gets the number of tests done."""
    distinct, index, repeats = np.unique(found, axis=0, return_inverse=True, return_counts=True)
    width = max(int(found.sum(axis=1).max()), plan.inspections)
    size, parts = max(1, min(_BATCH, _BATCH_CELLS // width)), []
    for first in range(0, len(distinct), size):
        parts.append(_fit_all(plan, distinct[first : first + size]))
        progress(int(repeats[: first + size].sum()))
    return {name: Estimates(*np.hstack([part[name] for part in parts])[:, index]) for name in METHODS}


def _fit_all(plan: Plan, found: Counts) -> dict[str, Floats]:
    lower, upper = plan.edges[None, :-1], plan.edges[None, 1:]
    half, failures = upper[0, 0] / 2, found.sum(axis=1, keepdims=True)
    age, is_failure = _spread(plan, found)
    survivors = (plan.units - failures) * 1.0
    exact = _groups(0 * age, age, is_failure)
    likelihood = JointLikelihood(plan.duration, _survived(plan, age, is_failure, survivors), _none(), exact)
    fits = {
        "ml": _peaks(_grouped(plan, lower, upper, found)),
        "ml_shifted": _peaks(_grouped(plan, np.maximum(lower - half, 0), upper - half, found)),
        "ml_spread": _peaks(likelihood),
    }
    # All suspensions come last, so the ranks need no adjustment. A line has no limits of its own.
    rank = np.arange(1.0, age.shape[1] + 1)
    for name in LINES:
        shape, log_scale, _ = lines(name, np.log(age), rank, plan.units, is_failure)
        fits[name] = np.vstack([np.log(shape), log_scale, fits["ml_spread"][2:]])
    assumed = found.copy()
    assumed[:, -1] += failures[:, 0] == 0
    return fits | {WEIBAYES: _peaks(_grouped(plan, lower, upper, assumed), plan.weibayes_shape)}


def _spread(plan: Plan, found: Counts) -> tuple[Floats, Floats]:
    """Return each test's sorted failure ages, padded with the duration, and 1 where they are no padding."""
    failures = found.sum(axis=1, keepdims=True)
    is_failure = np.arange(max(1, failures.max())) < failures
    counts = found.ravel()
    cell = np.repeat(np.arange(counts.size), counts)
    place = (np.arange(cell.size) - (counts.cumsum() - counts)[cell] + 0.5) / counts[cell]
    age = np.full(is_failure.shape, float(plan.duration))
    age[is_failure] = (cell % plan.inspections + place) * plan.edges[1]
    return age, is_failure * 1.0


def _grouped(plan: Plan, lower: Floats, upper: Floats, found: Counts) -> JointLikelihood:
    survivors, failed = plan.units * 1.0 - found.sum(axis=1, keepdims=True), found.astype(float)
    survived = _survived(plan, lower[:, 1:], failed[:, 1:], survivors)
    return JointLikelihood(plan.duration, survived, _groups(lower, upper, failed), _none())


def _survived(plan: Plan, ages: Floats, failed: Floats, survivors: Floats) -> Groups:
    ends = np.hstack([ages, np.full((len(ages), 1), plan.duration)])
    return _groups(0 * ends, ends, np.hstack([failed, survivors]))


def _groups(start: Floats, end: Floats, units: Floats) -> Groups:
    return Groups(start, end, units, np.ones((end.shape[1], 1)))


def _none() -> Groups:
    return _groups(*np.ones((3, 1, 0)))


def _peaks(likelihood: JointLikelihood, known_shape: float | None = None) -> Floats:
    """Maximise the likelihood, and return the rows of `Estimates`."""
    free = np.eye(2)[:, : 1 if known_shape else 2]
    peak, exists = likelihood.climb(likelihood.start(known_shape or 1.0), free)
    level, shape = peak.at[exists].T
    covariance = free @ np.linalg.inv(free.T @ peak.information[exists] @ free) @ free.T
    change = np.column_stack([-1 / shape, level / shape**2])
    fits = np.full((4, exists.size), np.nan)
    fits[:, exists] = (
        np.log(shape),
        np.log(likelihood.origin) - level / shape,
        np.sqrt(covariance[:, 1, 1]) / shape,
        np.sqrt(np.einsum("ti,tij,tj->t", change, covariance, change)),
    )
    return fits
