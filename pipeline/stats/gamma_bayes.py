"""Compute the gamma posterior of a constant failure rate."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaincinv

from pipeline.stats.estimate import Floats, Masked, check_amounts, masked, tail


@dataclass(frozen=True, eq=False)
class GammaPosterior:
    """A gamma law of the rate. Its figures are masked where α or β is 0, as that is no distribution."""

    alpha: Floats
    beta: Floats
    rate: Masked
    variance: Masked
    lower: Masked
    upper: Masked


def gamma_posterior(
    failures: ArrayLike, time: ArrayLike, level: float, alpha: ArrayLike = 0, beta: ArrayLike = 0
) -> GammaPosterior:
    """Update element-wise to α′ = α + failures and β′ = β + time: the rate is α′/β′, its variance α′/β′².

    The limits are equal-tailed. Monthly updates equal one by the totals, so running totals give the series.
    """
    d, tau, a, b = np.broadcast_arrays(
        *(np.atleast_1d(np.asarray(x, dtype=float)) for x in (failures, time, alpha, beta))
    )
    check_amounts(failure_count=d, time=tau, alpha=a, beta=b)
    a, b = a + d, b + tau
    proper = (a > 0) & (b > 0)
    shape, weight = np.where(proper, a, 1), np.where(proper, b, 1)
    return GammaPosterior(
        alpha=a,
        beta=b,
        rate=masked(shape / weight, proper),
        variance=masked(shape / weight**2, proper),
        lower=masked(gammaincinv(shape, tail(level)) / weight, proper),
        upper=masked(gammaincinv(shape, 1 - tail(level)) / weight, proper),
    )
