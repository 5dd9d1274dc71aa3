"""Work out how large a test must be, and what a finished one shows. Every bound is one-sided."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import betainc, betaincinv, gammaincinv, pdtr

from pipeline.stats.estimate import NoEstimate
from pipeline.stats.exponential import expected_failure_bound
from pipeline.stats.ndg import lower_bounds

TOO_LARGE = NoEstimate("no test of a practical size does that; ask for less")

_MOST_TRIALS = 10**12
_MOST_ACCEPTED = 10_000
_PAST_PEAK = 20


@dataclass(frozen=True)
class Evaluation:
    estimate: float | None
    lower: float
    upper: float | None
    relative_error: float | None


@dataclass(frozen=True)
class Acceptance:
    size: float
    """The number of trials, or the total time on test."""
    accept_up_to: int
    producer_risk: float
    consumer_risk: float


def evaluate_trials(trials: int, failures: float, level: float) -> Evaluation:
    """Estimate R = 1 − d/m with Clopper–Pearson bounds, and δ = ln R_lower / ln R − 1."""
    passed = trials - failures
    most_risk = float(betaincinv(failures + 1, passed, level)) if passed else 1.0
    least_risk = float(betaincinv(failures, passed + 1, 1 - level)) if failures else 0.0
    is_defined = failures > 0 and most_risk < 1
    error = math.log1p(-most_risk) / math.log1p(-failures / trials) - 1 if is_defined else None
    return Evaluation(passed / trials, 1 - most_risk, 1 - least_risk, error)


def evaluate_time(time: float, failures: int, level: float, *, ended_at_failure: bool) -> Evaluation:
    """Estimate the MTBF, and δ = 1 − lower / MTBF. A test of set length may have just missed a failure."""
    lower = time / expected_failure_bound(failures - ended_at_failure, level)
    if not failures:
        return Evaluation(None, lower, None, None)
    upper = time / float(gammaincinv(failures, 1 - level))
    return Evaluation(time / failures, lower, upper, 1 - lower * failures / time)


def trials_needed(reliability: float, error: float, level: float) -> int | NoEstimate:
    """Return the least m that reaches δ if d = m (1 − R)."""

    def reaches(trials: int) -> bool:
        reached = evaluate_trials(trials, trials * (1 - reliability), level).relative_error
        return reached is not None and reached <= error

    return _least(reaches)


def failures_needed(error: float, level: float) -> int | NoEstimate:
    """Return the least d from which δ holds. At levels near 0.6, δ rises over the first few failures."""

    def reaches(failures: int) -> bool:
        onward = failures + np.arange(_PAST_PEAK)
        return bool((1 - onward / gammaincinv(onward, level) <= error).all())

    return _least(reaches)


def accept_reliability(good: float, bad: float, producer: float, consumer: float) -> Acceptance | NoEstimate:
    """Find the least sample that passes reliability `good`, and fails `bad`, within the risks."""

    def passes(reliability: float, trials: int, allowed: int) -> float:
        return float(betainc(trials - allowed, allowed + 1, reliability)) if trials > allowed else 1.0

    def least_sample(allowed: int) -> int | NoEstimate:
        return _least(lambda trials: passes(bad, trials, allowed) <= consumer)

    for allowed in range(_MOST_ACCEPTED):
        if isinstance(trials := least_sample(allowed), NoEstimate):
            break
        if (risk := 1 - passes(good, trials, allowed)) <= producer:
            return Acceptance(trials, allowed, risk, passes(bad, trials, allowed))
    return TOO_LARGE


def accept_mtbf(good: float, bad: float, producer: float, consumer: float) -> Acceptance | NoEstimate:
    """Find the least total time, with failed units replaced or repaired and a constant rate."""
    for allowed in range(_MOST_ACCEPTED):
        time = bad * expected_failure_bound(allowed, 1 - consumer)
        if (risk := 1 - float(pdtr(allowed, time / good))) <= producer:
            return Acceptance(time, allowed, risk, consumer)
    return TOO_LARGE


def exponential_exposure(target: float, failures: int, rated_life: float, level: float) -> float:
    """Return the total exposure at which the exponential bound reaches the target, if no more units fail."""
    return rated_life * expected_failure_bound(failures, level) / -math.log(target)


def ndg_exposure(
    target: float, failures: int, rated_life: float, design: float, level: float
) -> float | None:
    """Find the total exposure from which the NDG stays at or above the target; None if it is not found.

    The NDG does not rise steadily at small exposures, so the last crossing is searched for on a grid.
    """
    enough = max(exponential_exposure(target, failures, rated_life, level), rated_life)
    low, high = enough * 1e-7, enough * 100
    for _ in range(4):
        grid = np.geomspace(low, high, 400)
        reached = lower_bounds(grid, failures, rated_life, design, level).ndg.filled(0) >= target
        if not reached[-1]:
            return None
        if reached.all():
            return float(low)
        last = int(np.flatnonzero(~reached)[-1])
        low, high = grid[last], grid[last + 1]
    return float(high)


def _least(holds: Callable[[int], bool]) -> int | NoEstimate:
    """Find the least whole number, from 1, that passes a test which all greater ones pass too."""
    low, high = 0, 1
    while not holds(high):
        if high > _MOST_TRIALS:
            return TOO_LARGE
        low, high = high, 2 * high
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high
