"""Draws of binomial counts, for prediction limits."""

from functools import cache

import numpy as np
from scipy.special import ndtri

from pipeline.stats.estimate import Floats

_DRAWS = 16
_NEARLY_NORMAL = 10


def binomial_draws(trials: Floats, chance: Floats) -> Floats:
    """From laws by [period, law], draws by [period, draw] of each period's even mixture; always the same.

    Where every variance is 10 or more they are Cornish–Fisher quantiles, spread evenly in probability, which
    are both quicker and steadier than random ones.
    """
    n, p = trials[..., None], chance[..., None]
    variance, z = n * p * (1 - p), _normal_scores(trials.shape[1])
    draws = np.empty((*trials.shape, _DRAWS))
    for period, (size, risk) in enumerate(zip(n, p, strict=True)):
        if variance[period].min() >= _NEARLY_NORMAL:
            quantiles = size * risk + np.sqrt(variance[period]) * z + (1 - 2 * risk) / 6 * (z * z - 1)
            draws[period] = quantiles.round().clip(0, size)
        else:
            draws[period] = np.random.default_rng(period).binomial(size.astype(np.int64), risk, z.shape)
    return draws.reshape(len(draws), -1)


@cache
def _normal_scores(laws: int) -> Floats:
    """By [law, draw]: each law has one score in each of `_DRAWS` equally likely strata."""
    places = np.random.default_rng(0).permuted(np.tile(np.arange(laws), (_DRAWS, 1)), axis=1).T
    return np.asarray(ndtri((np.arange(_DRAWS) + (places + 0.5) / laws) / _DRAWS))
