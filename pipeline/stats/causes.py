"""Test whether one Weibull law will do for all competing causes of failure."""

from collections.abc import Iterable, Sequence

import numpy as np

from pipeline.stats.estimate import Counts, Floats, NoEstimate
from pipeline.stats.weibull.fit import LikelihoodRatioTest, WeibullFit, fit_likelihood
from pipeline.stats.weibull.likelihood import Likelihood, Section

Failures = tuple[Floats, Counts]
"""One cause's ages at failure, and the number of units at each."""


def pooled(causes: Iterable[Failures], fewest: int) -> list[Failures]:
    """Merge the causes with under `fewest` failures into one."""
    kept: list[Failures] = []
    rare: list[Failures] = []
    for cause in causes:
        (kept if cause[1].sum() >= fewest else rare).append(cause)
    if rare:
        ages, counts = zip(*rare, strict=True)
        kept.append((np.concatenate(ages), np.concatenate(counts)))
    return kept


def common_shape_test(whole: WeibullFit, causes: Sequence[Likelihood]) -> LikelihoodRatioTest:
    """Test whether the causes share a shape, and so add up to `whole`. One without a fit is no evidence."""
    gains = [
        fit.loglik - Section(fit.likelihood, whole.shape).peak().loglik
        for fit in map(fit_likelihood, causes)
        if not isinstance(fit, NoEstimate)
    ]
    return LikelihoodRatioTest.of(sum(gains), max(1, len(gains) - 1))
