"""Estimate a Weibayes shape for each model from the other models of its family."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from pipeline.stats.estimate import Floats, NoEstimate
from pipeline.stats.life_data import LifeData
from pipeline.stats.weibull.likelihood import Section, likelihood_of
from pipeline.stats.weibull.newton import falling_root

MIN_FAILURES = 20
"""Weibayes takes the shape as exact; from this many failures its standard error is about a fifth of it."""

FEW_FAILURES = NoEstimate.because(
    "few_in_family",
    "the family's other models have fewer than {count} failures between them; set weibayes_shape",
    count=MIN_FAILURES,
)
NO_COMMON_SHAPE = NoEstimate.because(
    "no_common_shape", "the family's other models give no usable shape; set weibayes_shape"
)

_LOG_SHAPES = math.log(0.05), math.log(50)
_LATTICE_STEP = 0.01


@dataclass(frozen=True)
class FamilyShape:
    shape: float
    models: int
    failures: int


def family_shapes(family: Sequence[LifeData]) -> list[FamilyShape | NoEstimate]:
    """Find for each model the shape that maximises the others' joint likelihood, each with its own scale.

    That is the root of the sum of their profile scores. A model without failures says nothing about it.
    """
    likelihoods = {i: likelihood_of(data) for i, data in enumerate(family) if data.failures and data.exposure}
    failures = [data.failures if i in likelihoods else 0 for i, data in enumerate(family)]

    # Scores are computed on a lattice in ln b that all the searches share, and interpolated (to about 1e-10).
    @cache
    def scores(node: int) -> Floats:
        shape = math.exp(node * _LATTICE_STEP)
        own = np.zeros((len(family), 2))
        for i, likelihood in likelihoods.items():
            peak = Section(likelihood, shape).peak()
            own[i] = peak.score, peak.curvature * shape * _LATTICE_STEP
        return np.asarray(own.sum(axis=0) - own)

    def equation(left_out: int, log_shape: float) -> tuple[float, float]:
        node, x = divmod(log_shape / _LATTICE_STEP, 1)
        (start, slope), (end, end_slope) = scores(int(node))[left_out], scores(int(node) + 1)[left_out]
        cubic = slope + end_slope - 2 * (end - start)
        square = end - start - slope - cubic
        value = start + x * (slope + x * (square + x * cubic))
        return value, (slope + x * (2 * square + 3 * x * cubic)) / _LATTICE_STEP

    def shape_for(left_out: int) -> FamilyShape | NoEstimate:
        evidence = sum(failures) - failures[left_out]
        if evidence < MIN_FAILURES:
            return FEW_FAILURES
        log_shape = falling_root(partial(equation, left_out), 0.0, *_LOG_SHAPES)
        if log_shape in _LOG_SHAPES:
            return NO_COMMON_SHAPE
        return FamilyShape(math.exp(log_shape), len(likelihoods) - (left_out in likelihoods), evidence)

    return [shape_for(i) for i in range(len(family))]
