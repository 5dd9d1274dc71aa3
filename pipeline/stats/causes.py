"""Competing causes of failure, and whether one Weibull law will do for them all."""

from collections.abc import Iterable, Sequence

import numpy as np

from pipeline.stats.estimate import Counts, Floats, NoEstimate
from pipeline.stats.weibull.fit import LikelihoodRatioTest, WeibullFit, fit_likelihood
from pipeline.stats.weibull.likelihood import Likelihood, Section

Failures = tuple[Floats, Counts]
"""One cause's ages at failure, and the number of units at each."""


def pooled(causes: Iterable[Failures], fewest: int) -> list[Failures]:
    """Those with under `fewest` failures become one cause."""
    kept: list[Failures] = []
    rare: list[Failures] = []
    for cause in causes:
        (kept if cause[1].sum() >= fewest else rare).append(cause)
    if rare:
        ages, counts = zip(*rare, strict=True)
        kept.append((np.concatenate(ages), np.concatenate(counts)))
    return kept


def common_shape_test(whole: WeibullFit, causes: Sequence[Likelihood]) -> LikelihoodRatioTest:
    """Causes of one shape add up to one Weibull law, `whole`. A cause without a fit is no evidence."""
    gains = [
        fit.loglik - Section(fit.likelihood, whole.shape).peak().loglik
        for fit in map(fit_likelihood, causes)
        if not isinstance(fit, NoEstimate)
    ]
    return LikelihoodRatioTest.of(sum(gains), max(1, len(gains) - 1))
