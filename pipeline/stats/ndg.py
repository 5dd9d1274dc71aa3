"""Compute the NDG: the lower confidence bound on reliability that joins a design estimate with field data.

NDG is the Russian initials of "lower confidence bound". The method is Krivopalov, Yurkevich and Kryukova's.
All functions work element-wise, on a model's months for example.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import betaincinv, gammaincinv

from pipeline.common.remarks import Remark
from pipeline.stats.estimate import (
    NO_EXPOSURE,
    OK,
    Counts,
    Flags,
    Floats,
    Masked,
    check_amounts,
    check_positive,
    check_probability,
    masked,
)

NO_DESIGN_ESTIMATE = Remark(
    "no_design_estimate", "no design estimate; set design_reliability, or use the exponential bound"
)
TOO_LITTLE_EXPOSURE = Remark(
    "too_little_exposure", "too little exposure for this design estimate; use the exponential bound"
)

_LEVEL_STEP = 1e-4
_TOP_LEVEL = 0.9999
_TRIAL_STEP = 1e-4
_UNDERFLOW = 1e-300
_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class LowerBounds:
    ndg: Masked
    """The NDG; masked where the status is not `ok`."""
    exponential: Masked
    """The bound from the data alone; masked where there is no exposure."""
    rests_on_design: Flags
    """Whether the data alone allow over twice the cumulative hazard that the NDG does."""
    status: NDArray[np.object_]


def lower_bounds(
    exposure: ArrayLike,
    failures: ArrayLike,
    rated_life: float,
    design_reliability: float | None,
    level: float,
) -> LowerBounds:
    """Return one-sided lower bounds, at level γ, on the probability of no failure over the rated life T.

    The exponential bound is exp(−T χ²(γ; 2d + 2) / 2τ). The NDG cuts the exposure τ into n = max(τ/T, 2d, 1)
    trials, bounds one trial's reliability from a beta posterior centred beforehand on the design estimate,
    and raises that to the number of trials in T. docs/methods.md has the steps.
    """
    tau, d = np.broadcast_arrays(*(np.atleast_1d(np.asarray(x, dtype=float)) for x in (exposure, failures)))
    check_amounts(exposure=tau, failure_count=d)
    check_positive("rated_life", rated_life)
    check_probability("level", level)
    exposed = tau > 0
    lives = np.where(exposed, tau / rated_life, 1)
    data_hazard = gammaincinv(d + 1, level) / lives

    hazard, found = np.zeros(tau.shape), np.zeros(tau.shape, dtype=bool)
    status = np.full(tau.shape, np.array(NO_DESIGN_ESTIMATE, dtype=object))  # A bare remark would become str.
    if design_reliability is not None:
        check_probability("design_reliability", design_reliability)
        hazard[exposed], found[exposed] = _ndg_hazard(lives[exposed], d[exposed], design_reliability, level)
        status[found], status[~found] = OK, TOO_LITTLE_EXPOSURE
    status[~exposed] = NO_EXPOSURE.status
    return LowerBounds(
        ndg=masked(np.exp(-hazard), found),
        exponential=masked(np.exp(-data_hazard), exposed),
        rests_on_design=found & (data_hazard > 2 * hazard),
        status=status,
    )


def prior_weight(n: Floats, d: Floats, risk: Floats) -> Floats:
    """Find the weight m ≥ 0 of the prior Beta(mp, m(1 − p)) that makes the posterior's variance greatest.

    `risk` is 1 − p. The candidates are 0 and z − n for the real roots z > n of z³ + Az² + Bz + C, where
    s = n(1 − p) − d, v = p(1 − p), A = −2s(2p − 1)/v, B = −s(3s + 2p − 1)/v and C = −2s²/v.
    """
    s, v, tilt = n * risk - d, risk * (1 - risk), 1 - 2 * risk
    companion = np.zeros((n.size, 3, 3))
    companion[:, 0] = np.column_stack([2 * s * tilt, s * (3 * s + tilt), 2 * s * s]) / v[:, None]
    companion[:, 1, 0] = companion[:, 2, 1] = 1
    # A complex root's real part is no stationary point, so it loses the comparison by itself.
    roots = np.linalg.eigvals(companion).real.T
    m = np.vstack([np.zeros(n.size), np.maximum(roots - n, 0)])
    mean = (m * risk + d) / (m + n)
    variance = mean * (1 - mean) / (m + n + 1)
    return np.asarray(m[variance.argmax(axis=0), np.arange(n.size)])


def _ndg_hazard(lives: Floats, d: Floats, design: float, level: float) -> tuple[Floats, Flags]:
    """Return −ln NDG and whether it exists, for exposure counted in rated lives."""
    n = np.maximum(lives, np.maximum(1, 2 * d))
    trial = lives / n
    risk = np.minimum(-np.expm1(trial * np.log(design)), 1 - _ROUNDING)
    # Past 10,000 trials a fixed step would drown in rounding; only the direction of the change matters.
    more = n + _TRIAL_STEP * np.maximum(1, n * _TRIAL_STEP)
    now = _posterior(n, d, risk)
    raised, found = _least_steady_level(now, _posterior(more, d, risk), level)
    hazard = -np.log1p(-betaincinv(*now, raised)) * np.log1p(-level) / np.log1p(-raised)

    whole = np.floor(n * (1 + _ROUNDING))
    uniform_prior = -np.log1p(-betaincinv(d + 1, whole - d + 1, level))
    hazard = np.where((lives >= 1 - _ROUNDING) | (d > 0), np.minimum(hazard, uniform_prior), hazard)
    return np.where(found, hazard / trial, 0), found


def _posterior(n: Floats, d: Floats, risk: Floats) -> Floats:
    """Return the two parameters of the beta law of one trial's probability of failure."""
    m = prior_weight(n, d, risk)
    return np.stack([m * risk + d, m * (1 - risk) + n - d])


def _least_steady_level(now: Floats, later: Floats, level: float) -> tuple[Floats, Flags]:
    """Find γ*: the least of γ, γ + 0.0001, … 0.9999 at which more trials do not raise the quantile.

    Two beta distribution functions cross at most once. So if γ itself fails, the levels that pass are the top
    of the grid, and bisection finds the same one as a scan.
    """

    def steady(rows: Counts, steps: Counts) -> Flags:
        g = level + steps * _LEVEL_STEP
        quantile = betaincinv(*now[:, rows], g)
        return np.asarray((quantile > _UNDERFLOW) & (betaincinv(*later[:, rows], g) <= quantile))

    top = max(0, int((_TOP_LEVEL - level) / _LEVEL_STEP + 1e-6))
    fails = np.zeros(now.shape[1], dtype=np.int64)
    passes = np.where(steady(np.arange(fails.size), fails), 0, top + 1)
    while (rows := np.flatnonzero(passes - fails > 1)).size:
        middle = (fails[rows] + passes[rows]) // 2
        good = steady(rows, middle)
        passes[rows[good]], fails[rows[~good]] = middle[good], middle[~good]
    return level + np.minimum(passes, top) * _LEVEL_STEP, passes <= top
