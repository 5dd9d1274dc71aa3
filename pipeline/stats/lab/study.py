"""Judge which method suits a planned test, by its estimates from simulated tests."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pipeline.stats.estimate import Counts, Flags, Floats, normal_score
from pipeline.stats.lab.simulation import WEIBAYES, Estimates, Plan, estimate, simulate
from pipeline.stats.weibull.grouped import FEW_FAILURES

PERCENTS = (1, 5, 10, 20)
LEVEL = 0.9
USABLE_FACTOR = 10
"""An estimate is unusable if there is none, or if it is off by more than this factor."""

_MOSTLY = 0.9


@dataclass(frozen=True)
class Accuracy:
    """One parameter's accuracy. `within` is of all tests; mean, spread and ratio are of the usable ones."""

    mean: float | None
    std_dev: float | None
    within: dict[int, float]
    limit_ratio: float | None
    """The median of upper limit / lower limit."""
    coverage: float | None
    """The share of all limits given, usable or not, that hold the truth."""


@dataclass(frozen=True)
class Outcome:
    """The tests with one number of failures."""

    failures: int
    tests: int
    usable: float
    unusable: float


@dataclass(frozen=True)
class Performance:
    usable: float
    unusable: float
    shape: Accuracy | None
    """The shape's accuracy; None where the shape is assumed."""
    scale: Accuracy
    pair_within: dict[int, float]
    by_failures: list[Outcome]


@dataclass(frozen=True)
class Study:
    plan: Plan
    runs: int
    seed: int
    mean_failures: float
    recommended: str | None
    reason: str
    methods: dict[str, Performance]


def method_study(plan: Plan, runs: int, seed: int, progress: Callable[[int], None] = lambda _: None) -> Study:
    found = simulate(plan, runs, seed)
    failures = found.sum(axis=1)
    methods = {
        name: _performance(plan, fits, failures, is_shape_fitted=name != WEIBAYES)
        for name, fits in estimate(plan, found, progress).items()
    }
    return Study(plan, runs, seed, float(failures.mean()), *_recommendation(methods, failures), methods)


def _performance(plan: Plan, fits: Estimates, failures: Counts, *, is_shape_fitted: bool) -> Performance:
    shape_error, scale_error = fits.log_shape - math.log(plan.shape), fits.log_scale - math.log(plan.scale)
    usable = np.maximum(np.abs(shape_error), np.abs(scale_error)) <= math.log(USABLE_FACTOR)
    tests, good = np.bincount(failures), np.bincount(failures, usable)
    shares = {int(d): float(good[d] / tests[d]) for d in np.flatnonzero(tests)}
    return Performance(
        usable=float(usable.mean()),
        unusable=float((~usable).mean()),
        shape=_accuracy(plan.shape, shape_error, fits.se_log_shape, usable) if is_shape_fitted else None,
        scale=_accuracy(plan.scale, scale_error, fits.se_log_scale, usable),
        pair_within={
            p: float((_is_within(shape_error, p) & _is_within(scale_error, p)).mean()) for p in PERCENTS
        },
        by_failures=[Outcome(d, int(tests[d]), share, 1 - share) for d, share in shares.items()],
    )


def _accuracy(truth: float, log_error: Floats, std_error: Floats, usable: Flags) -> Accuracy:
    values, margin = truth * np.exp(log_error[usable]), normal_score(LEVEL) * std_error
    has_limits = np.isfinite(log_error + margin)
    widths = 2 * margin[usable & has_limits]
    return Accuracy(
        mean=float(values.mean()) if values.size else None,
        std_dev=float(values.std(ddof=1)) if values.size > 1 else None,
        within={percent: float(_is_within(log_error, percent).mean()) for percent in PERCENTS},
        limit_ratio=math.exp(min(float(np.median(widths)), 600)) if widths.size else None,
        coverage=float((np.abs(log_error) <= margin)[has_limits].mean()) if has_limits.any() else None,
    )


def _is_within(log_error: Floats, percent: int) -> Flags:
    return (log_error >= math.log1p(-percent / 100)) & (log_error <= math.log1p(percent / 100))


def _recommendation(methods: dict[str, Performance], failures: Counts) -> tuple[str | None, str]:
    """Recommend a method. Only grouped ML is right in large samples, so another must beat it clearly."""
    if (failures == 0).mean() > 0.5:
        return (
            None,
            "Most such tests end without a failure, and give only a lower limit. Test more or longer.",
        )
    # Where grouped ML finds no shape, the one that other methods find comes from their spreading alone.
    if np.median(failures) <= FEW_FAILURES or methods["ml"].usable < _MOSTLY:
        if methods[WEIBAYES].usable < _MOSTLY:
            return None, "Such tests often settle neither the shape nor the scale. Change the plan."
        return WEIBAYES, (
            "Such tests have too few failures or inspections for a shape. The result is only as good as the "
            "shape assumed; if none is known, test more units, for longer, or inspect more often."
        )
    hits = {
        name: method.pair_within[PERCENTS[-1]]
        for name, method in methods.items()
        if method.shape and method.usable >= _MOSTLY
    }
    best, close = max(hits, key=hits.__getitem__), f"both parameters within {PERCENTS[-1]}% of the truth"
    noise = 2 * math.sqrt(2 * hits[best] * (1 - hits[best]) / failures.size)
    if hits["ml"] >= hits[best] - noise:
        best, reason = "ml", f"No method that fits the shape has {close} clearly more often."
    else:
        reason = (
            f"Of the usable methods that fit the shape, it most often has {close}, if the law is as assumed."
        )
    if hits[best] < 0.5:
        reason += " Even so it does that in under half of such tests: for that precision, change the plan."
    return best, reason
