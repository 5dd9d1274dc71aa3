"""Fit inspection data in the simpler ways that labs use, for comparison."""

from collections.abc import Callable

import numpy as np

from pipeline.stats.estimate import Floats, NoEstimate, finite_exp
from pipeline.stats.herd_johnson import ONE_FAILURE_AGE, WeibullLine, adjusted_ranks
from pipeline.stats.lab.turnbull import LATE_ENTRY
from pipeline.stats.life_data import LifeData
from pipeline.stats.weibull.law import SCALE_OUT_OF_RANGE

MOST_FAILURES = 100_000
TOO_MANY = NoEstimate.because(
    "too_many", "there are too many failures to place one by one; use the maximum-likelihood fit"
)

_KEPT_BITS = 40

POSITIONS: dict[str, Callable[[Floats, int], Floats]] = {
    "mean": lambda rank, n: rank / (n + 1),
    "benard": lambda rank, n: (rank - 0.3) / (n + 0.4),
    "hazen": lambda rank, n: (rank - 0.5) / n,
}
LINES = {f"{way}_{position}": (way, position) for way in ("x_on_y", "y_on_x") for position in POSITIONS}
"""Each rank regression's direction and plotting position, by its name. X is ln t."""


def shifted(data: LifeData) -> LifeData:
    """Move each interval half its width earlier, but not before the units' entry."""
    half = (data.age - data.survived) / 2
    # Rounded, so that intervals that touched still do: a gap of one last digit would bound the shape.
    step = 2.0 ** np.floor(np.log2(data.age.max()) - _KEPT_BITS)
    moved = np.array([data.survived, data.age]) - half
    start, end = np.where(half > step, np.round(moved / step) * step, moved)
    return LifeData.grouped(data.entry, np.maximum(start, data.entry), end, data.failed, data.count)


def spread(data: LifeData) -> LifeData | NoEstimate:
    """Turn an interval's k failures into exact ones, at (j − ½)/k of its width."""
    if data.failures > MOST_FAILURES:
        return TOO_MANY
    copies = np.where(data.failed, data.count, 1)
    group = np.repeat(np.arange(copies.size), copies)
    place = (np.arange(group.size) - (copies.cumsum() - copies)[group] + 0.5) / copies[group]
    age = data.survived[group] + place * (data.age - data.survived)[group]
    return LifeData.of(age, data.failed[group], (data.count // copies)[group], data.entry[group])


def rank_regression(data: LifeData, name: str) -> WeibullLine | NoEstimate:
    """Fit one of `LINES` through exact ages, with Johnson's adjusted ranks."""
    if data.entry.any():
        return LATE_ENTRY
    if np.unique(data.age[data.failed]).size < 2:
        return ONE_FAILURE_AGE
    age, rank = adjusted_ranks(data)
    shape, log_scale, r_squared = lines(name, np.log(age), rank, data.units, np.ones(age.size))
    if (scale := finite_exp(float(log_scale))) is None:
        return SCALE_OUT_OF_RANGE
    return WeibullLine(float(shape), scale, min(1.0, float(r_squared)))


def lines(name: str, x: Floats, rank: Floats, units: int, weight: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the shape, ln(scale) and r² along the last axis; NaN where fewer than two points have weight."""
    way, position = LINES[name]
    y = np.log(-np.log1p(-POSITIONS[position](rank, units)))
    total = weight.sum(axis=-1, keepdims=True)
    weight = weight / np.where(total > 1, total, np.nan)
    x_mean, y_mean = (weight * x).sum(axis=-1), (weight * y).sum(axis=-1)
    x, y = x - x_mean[..., None], y - y_mean[..., None]
    xx, xy, yy = ((weight * product).sum(axis=-1) for product in (x * x, x * y, y * y))
    shape = yy / xy if way == "x_on_y" else xy / xx
    return shape, x_mean - y_mean / shape, xy * xy / (xx * yy)
