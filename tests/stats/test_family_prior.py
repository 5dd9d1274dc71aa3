import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import nbinom

from pipeline.stats.family_prior import FEW_SIBLINGS, MAX_WEIGHT, NO_SIBLING_FAILURES, family_priors
from tests.stats.samples import close


def brute_force(failures, exposure):
    """Return the best of several searches of scipy's negative binomial likelihood."""

    def cost(x):
        alpha, beta = np.exp(x[0]), np.exp(x[0] - x[1])
        return -nbinom.logpmf(failures, alpha, beta / (beta + exposure)).sum()

    top, rate = np.log(min(MAX_WEIGHT, failures.sum())), np.log(failures.sum() / exposure.sum())
    options = {"xatol": 1e-8, "fatol": 1e-12}
    searches = [
        minimize(cost, [start, rate], method="Nelder-Mead", bounds=[(-9, top), (-30, 5)], options=options)
        for start in (-2, top - 0.3)
    ]
    log_alpha, log_rate = min(searches, key=lambda search: search.fun).x
    return np.exp(log_alpha), np.exp(log_alpha - log_rate)


@pytest.mark.parametrize(
    ("failures", "exposure"),
    [
        ([0, 3, 40, 7, 150], [1e3, 2e5, 3e5, 9e5, 1e6]),
        ([1, 0, 0, 2], [50, 4e3, 9e4, 10]),
        # Two large siblings that agree and a small one that does not: a peak at the cap and another inside.
        ([0, 1000, 1000, 2], [1, 1e6, 1e6, 30]),
        ([0, 1000, 1000, 3], [1, 1e6, 1e6, 30]),
    ],
)
def test_each_prior_maximises_the_others_likelihood(failures, exposure):
    priors = family_priors(failures, exposure)
    for i in range(len(failures)):
        expected = brute_force(np.delete(failures, i), np.delete(exposure, i))
        assert (priors.alpha[i], priors.beta[i]) == close(expected, rel=1e-5)


@pytest.mark.parametrize(("each", "weight"), [(2, 6), (5_000_000, MAX_WEIGHT)])
def test_siblings_that_look_alike_have_a_finite_weight(each, weight):
    priors = family_priors([0, each, each, each], [0, 1e9, 1e9, 1e9])
    assert (priors.alpha[0], priors.alpha[0] / priors.beta[0]) == close((weight, each / 1e9))


def test_a_model_without_exposure_is_nobodys_sibling():
    priors = family_priors([0, 1, 2, 3], [0, 10, 10, 10])
    assert priors.status.tolist() == ["ok", FEW_SIBLINGS, FEW_SIBLINGS, FEW_SIBLINGS]
    assert priors.alpha.tolist()[1:] == [None] * 3


def test_a_models_own_failures_give_it_no_prior():
    assert family_priors([5, 0, 0, 0], 10).status.tolist() == [NO_SIBLING_FAILURES, "ok", "ok", "ok"]


def test_months_are_separate_problems():
    rng = np.random.default_rng(1)
    exposure = rng.uniform(0, 1e5, (12, 150)).cumsum(axis=0)
    failures = rng.poisson(exposure * rng.gamma(2, 1e-5, 150))
    together = family_priors(failures, exposure).beta
    for month in (0, 11):
        assert together[month].tolist() == close(
            family_priors(failures[month], exposure[month]).beta.tolist()
        )
