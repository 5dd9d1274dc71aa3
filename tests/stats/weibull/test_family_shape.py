import numpy as np
from scipy.optimize import minimize

from pipeline.stats.weibull.family_shape import FEW_FAILURES, NO_COMMON_SHAPE, family_shapes
from tests.stats.samples import close, life
from tests.stats.weibull.textbook import SAMPLES, loglik


def test_each_shape_maximises_the_others_joint_likelihood():
    family = list(SAMPLES.values())
    for i, found in enumerate(family_shapes([*family, life([], [9]), life()])[:4]):
        others = family[:i] + family[i + 1 :]

        def cost(logs, others=others):
            shape, *scales = np.exp(logs)
            return -sum(loglik(data, shape, scale) for data, scale in zip(others, scales, strict=True))

        best = minimize(cost, [0.5, 2.5, 2.5, 2.5], method="Nelder-Mead", options={"xatol": 1e-8})
        assert found.shape == close(np.exp(best.x[0]))
        assert (found.models, found.failures) == (3, sum(data.failures for data in others))


def test_a_models_own_failures_do_not_count():
    rich, new = family_shapes([SAMPLES["all late"], life([], [5])])
    assert (rich, new.failures) == (FEW_FAILURES, 23)


def test_siblings_without_a_finite_shape_give_none():
    assert family_shapes([life(), life([(12, 30)]), life([(24, 30)])])[0] == NO_COMMON_SHAPE
