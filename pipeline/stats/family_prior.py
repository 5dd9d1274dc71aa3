"""Estimate a gamma prior for each model's rate from the other models of its family."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike, NDArray
from scipy.optimize.elementwise import find_root
from scipy.special import digamma, gammaln

from pipeline.common.remarks import Remark
from pipeline.stats.estimate import OK, Counts, Floats, Masked, check_amounts, masked

MIN_SIBLINGS = 3
MAX_WEIGHT = 20.0
"""The cap on α, which is the prior's worth in failures. α is also at most the siblings' own failures."""

FEW_SIBLINGS = Remark(
    "few_siblings",
    "the family has fewer than {count} other models with exposure in the same population",
    count=MIN_SIBLINGS,
)
NO_SIBLING_FAILURES = Remark("no_sibling_failures", "the family's other models have no failures yet")

_MIN_WEIGHT = 1e-6
_SCAN_POINTS = 64
_NODES = chebyshev.chebpts1(64)
_TO_SERIES = chebyshev.chebvander(_NODES, _NODES.size - 1).T * 2 / _NODES.size
_TO_SERIES[0] /= 2
_LOG_MIDDLE = np.log(MAX_WEIGHT * _MIN_WEIGHT) / 2
_LOG_REACH = np.log(MAX_WEIGHT / _MIN_WEIGHT) / 2
# Pairs of models handled at once: enough to amortise Python, few enough to keep memory small.
_BATCH_PAIRS = 200_000


@dataclass(frozen=True, eq=False)
class FamilyPriors:
    """The priors, in arrays of the input's shape. α and β are masked where the status is not `ok`."""

    alpha: Masked
    beta: Masked
    siblings: Counts
    status: NDArray[np.object_]


def family_priors(failures: ArrayLike, exposure: ArrayLike) -> FamilyPriors:
    """Find for each model the α and β that maximise the other models' negative binomial likelihood

        Σ ln Γ(α + dᵢ) − ln Γ(α) − α ln(1 + τᵢ/β) − dᵢ ln(β + τᵢ),    α ≤ min(MAX_WEIGHT, Σ dᵢ).

    The last axis runs over models. Any axis before it (months, say) holds separate problems.
    A model without exposure gets a prior but is nobody's sibling.
    """
    d, tau = np.broadcast_arrays(np.asarray(failures, dtype=float), np.asarray(exposure, dtype=float))
    check_amounts(failure_count=d, exposure=tau)
    d = np.where(tau > 0, d, 0)
    siblings = (tau > 0).sum(axis=-1, keepdims=True) - (tau > 0)
    status = np.full(d.shape, OK, dtype=object)
    status[d.sum(axis=-1, keepdims=True) == d] = NO_SIBLING_FAILURES
    status[siblings < MIN_SIBLINGS] = FEW_SIBLINGS
    usable = status == OK

    alpha, beta = np.zeros(d.shape), np.zeros(d.shape)
    if usable.any():
        d_rows, tau_rows, alpha_rows, beta_rows = (x.reshape(-1, d.shape[-1]) for x in (d, tau, alpha, beta))
        wanted = usable.reshape(d_rows.shape)
        rows = np.flatnonzero(wanted.any(axis=1))
        size = max(1, _BATCH_PAIRS // d.shape[-1] ** 2)
        for batch in np.split(rows, range(size, rows.size, size)):
            alpha_rows[batch], beta_rows[batch] = _Ridge(d_rows[batch], tau_rows[batch]).maxima(wanted[batch])
    return FamilyPriors(masked(alpha, usable), masked(beta, usable), siblings, status)


class _Ridge:
    """The likelihood along the curve on which its slope in β is 0, for arrays indexed [month, model].

    There α(β) = β Σ dᵢ/(β + τᵢ) ÷ Σ τᵢ/(β + τᵢ), so the search is in β alone.
    """

    def __init__(self, d: Floats, tau: Floats) -> None:
        self.d, self.tau = d, tau
        self.cap = np.clip(_sum_of_others(d), _MIN_WEIGHT, MAX_WEIGHT)
        # The family's digamma sum is one smooth function of ln α a month. Its Chebyshev series, good to about
        # 1e-10, saves a digamma call for every pair of models at every step.
        at_nodes = _gain(np.exp(_LOG_MIDDLE + _LOG_REACH * _NODES)[:, None, None], d).sum(axis=2)
        self.series = np.einsum("cn,nm->cm", _TO_SERIES, at_nodes)

    def maxima(self, wanted: NDArray[np.bool_]) -> tuple[Floats, Floats]:
        """Find all peaks and return α and β of the highest, as unequal exposures can give several."""
        grid, slope = self._scan()
        month, model, cell = np.nonzero((slope[..., :-1] > 0) & (slope[..., 1:] <= 0) & wanted[..., None])
        others = np.arange(wanted.shape[1]) != model[:, None]
        d, tau = self.d[month] * others, self.tau[month] * others

        def ridge_at(log_beta: Floats, peak: Counts) -> tuple[Floats, Floats]:
            terms = _terms(np.exp(log_beta)[:, None], d[peak], tau[peak])
            failures, shares, logs = (term.sum(axis=1) for term in terms)
            return failures / shares, logs

        def slope_at(log_beta: Floats, peak: Counts) -> Floats:
            return self._slope(*ridge_at(log_beta, peak), month[peak], model[peak])

        peaks = np.arange(month.size)
        cells = grid[month, cell], grid[month, cell + 1]
        found = find_root(slope_at, cells, args=(peaks,), tolerances={"xatol": 1e-10, "xrtol": 0})
        a, logs = ridge_at(found.x, peaks)
        a, b = np.minimum(a, self.cap[month, model]), np.exp(found.x)
        height = (gammaln(a[:, None] + d) - d * np.log(b[:, None] + tau)).sum(axis=1)
        height -= d.shape[1] * gammaln(a) + a * logs

        order = np.argsort(-height)
        best = order[np.unique((month * d.shape[1] + model)[order], return_index=True)[1]]
        if best.size != wanted.sum() or not found.success.all():
            raise ArithmeticError("the search for the family's prior did not converge")
        alpha, beta = np.zeros(wanted.shape), np.zeros(wanted.shape)
        alpha[wanted], beta[wanted] = a[best], b[best]
        return alpha, beta

    def _scan(self) -> tuple[Floats, Floats]:
        """Return ln β by [month, point], over every allowed α, and the slope by [month, model, point]."""
        highest_rate = (self.d / np.where(self.tau > 0, self.tau, 1)).max(axis=1)
        ends = np.log(_MIN_WEIGHT / highest_rate), np.log(3 * self.tau.sum(axis=1))
        grid = np.linspace(*ends, _SCAN_POINTS, axis=1)
        terms = _terms(np.exp(grid)[:, None], self.d[..., None], self.tau[..., None])
        failures, shares, logs = map(_sum_of_others, terms)
        month, model = (np.arange(size) for size in self.d.shape)
        return grid, self._slope(failures / shares, logs, month[:, None, None], model[:, None])

    def _slope(self, alpha: Floats, logs: Floats, month: Counts, model: Counts) -> Floats:
        """Return a slope that is positive while ℓ rises and α is under its cap, and 0 at a peak or cap."""
        a = np.clip(alpha, _MIN_WEIGHT, MAX_WEIGHT)
        position = (np.log(a) - _LOG_MIDDLE) / _LOG_REACH
        family = chebyshev.chebval(position, self.series[:, month], tensor=False)
        score = family - _gain(a, self.d[month, model]) - a * logs
        return np.asarray(np.minimum(score, 1 - alpha / self.cap[month, model]))


def _sum_of_others(values: Floats) -> Floats:
    """Sum the others on axis 1 from both ends: total less own would lose a large model's small siblings."""
    sums = np.zeros(values.shape)
    sums[:, 1:] = values[:, :-1].cumsum(axis=1)
    sums[:, :-1] += values[:, :0:-1].cumsum(axis=1)[:, ::-1]
    return sums


def _terms(beta: Floats, d: Floats, tau: Floats) -> tuple[Floats, Floats, Floats]:
    """Return d β/(β + τ), τ/(β + τ) and ln(1 + τ/β); in place, as allocation is most of the cost."""
    ratio = tau / beta
    logs, total = np.log1p(ratio), ratio + 1
    ratio /= total
    return np.divide(d, total, out=total), ratio, logs


def _gain(alpha: Floats, d: Floats) -> Floats:
    """Return the slope of ln Γ(α + d) − ln Γ(α) in ln α."""
    return np.asarray(alpha * (digamma(alpha + d) - digamma(alpha)))
