"""Draw binomial counts, for prediction limits."""

from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from pipeline.stats.estimate import Floats

_DRAWS = 16
_NEARLY_NORMAL = 10
_SMALL_MEAN = 30


def binomial_draws(trials: Floats, chance: Floats) -> Floats:
    """Draw by [period, draw] from each period's even mixture of laws [period, law], with fixed seeds.

    Where every variance is 10 or more they are Cornish–Fisher quantiles, spread evenly in probability, which
    are both quicker and steadier than random ones.
    """
    n, p, laws = trials[..., None], chance[..., None], trials.shape[1]
    mean, z = n * p, _normal_scores(laws)
    variance = mean * (1 - p)
    is_normal = variance.min(axis=(1, 2)) >= _NEARLY_NORMAL
    is_small = ~is_normal & ((mean > 0) & (mean <= _SMALL_MEAN) & (p <= 0.5)).all(axis=(1, 2))
    draws = np.empty((*trials.shape, _DRAWS))
    if small := np.flatnonzero(is_small).tolist():
        uniform = np.array([_uniform(period, laws) for period in small])
        draws[small] = _inverted(trials[small, None], chance[small, None], uniform).swapaxes(1, 2)
    for period in np.flatnonzero(~is_small).tolist():
        size, risk = n[period], p[period]
        if is_normal[period]:
            quantiles = mean[period] + np.sqrt(variance[period]) * z + (1 - 2 * risk) / 6 * (z * z - 1)
            draws[period] = quantiles.round().clip(0, size)
        else:
            draws[period] = np.random.default_rng(period).binomial(size.astype(np.int64), risk, z.shape)
    return draws.reshape(len(draws), -1)


def _inverted(n: Floats, p: Floats, uniform: Floats) -> NDArray[np.uint8]:
    """Return the binomial quantiles at these probabilities, for small means.

    NumPy draws such counts in the same way, but adds up the probabilities again for every draw.
    """
    odds, term = p / (1 - p), np.exp(n * np.log1p(-p))
    total, count = term.copy(), np.zeros(uniform.shape, dtype=np.uint8)
    for k in range(1, np.iinfo(count.dtype).max):
        if not (is_more := uniform > total).any():
            break
        count += is_more.view(np.uint8)
        term *= (n + 1 - k) * odds / k
        total += term
    return count


@cache
def _uniform(seed: int, laws: int) -> Floats:
    """Return uniform random numbers by [draw, law]."""
    return np.random.default_rng(seed).random((laws, _DRAWS)).T.copy()


@cache
def _normal_scores(laws: int) -> Floats:
    """Return normal scores by [law, draw], one a law in each of `_DRAWS` equally likely strata."""
    places = np.random.default_rng(0).permuted(np.tile(np.arange(laws), (_DRAWS, 1)), axis=1).T
    return np.asarray(ndtri((np.arange(_DRAWS) + (places + 0.5) / laws) / _DRAWS))
