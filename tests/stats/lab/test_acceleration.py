"""Test the joint fit, the two-step regression and informativeness."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import minimize
from scipy.stats import chi2, linregress, t, weibull_min

from pipeline.stats.estimate import NoEstimate
from pipeline.stats.lab import two_step as advice
from pipeline.stats.lab.acceleration import FEW_LEVELS, NO_FAILURES, NO_PEAK, Acceleration
from pipeline.stats.lab.stresses import (
    CONFOUNDED,
    NO_USE_CONDITIONS,
    NOT_VARIED,
    ONE_LEVEL,
    UNEVEN,
    Stress,
    design_of,
)
from pipeline.stats.lab.two_step import informativeness, two_step
from pipeline.stats.life_data import LifeData
from pipeline.stats.weibull.fit import fit_weibull
from pipeline.stats.weibull.regression import fit_regression
from tests.stats.samples import printed

pytestmark = pytest.mark.filterwarnings("error")

PUBLISHED = {
    Stress(95, 30): 376.86,
    Stress(95, 38): 354.39,
    Stress(120, 30): 232.48,
    Stress(95, 50): 179.91,
    Stress(120, 38): 91.99,
    Stress(120, 50): 80.83,
}
FAILING, SOUND = LifeData.of([3, 5, 8, 9], [1, 1, 1, 0]), LifeData.of(9, False, 10)
AGES = {60: [410, 650, 820, 1130, 1500], 80: [150, 260, 300, 480], 100: [40, 75, 90, 140, 160]}


def published_fit():
    return two_step(design_of(list(PUBLISHED)), PUBLISHED)


def test_the_two_step_fit_of_the_published_lives():
    fit = published_fit()
    rows = fit.design.without_terms, fit.design.unit_change("volts"), fit.design.unit_change("celsius")
    log_a, exponent, energy = (row @ fit.coefficients for row in rows)
    assert [math.exp(log_a), exponent, energy, fit.r_squared] == [
        printed(figure) for figure in ("0.175013", "1.750171", "0.437687", "0.907177")
    ]
    assert [found.delta for found in informativeness(fit, None, 0.9, 0.1).values()] == [
        printed(figure) for figure in ("0.30635", "0.11222", "0.43983", "0.00372", "0.23802", "0.06701")
    ]


@pytest.mark.parametrize(
    ("use", "r_squared", "change", "expected"),
    [
        (Stress(40, 25), 0.9, 0.1, advice.DROP),
        (Stress(40, 25), 0.95, 0.1, advice.KEEP_POOR_FIT),
        (Stress(40, 25), 0.9, 0.001, advice.KEEP_MOVES_LIFE),
        (None, 0.9, 0.1, advice.KEEP_NO_USE),
    ],
)
def test_only_the_least_informative_test_may_go_and_only_within_limits(use, r_squared, change, expected):
    found = informativeness(published_fit(), use, r_squared, change)
    assert found.pop(Stress(95, 50)).advice == expected
    assert {other.advice for other in found.values()} == {advice.KEEP}


def test_two_step_limits_against_scipy():
    lives = {Stress(celsius): np.mean(ages) for celsius, ages in AGES.items()}
    fit = two_step(design_of(list(lives)), lives)
    line = linregress([stress.term("celsius") for stress in lives], np.log(list(lives.values())))
    assert fit.margin(fit.design.unit_change("celsius"), 0.9) == approx(t.ppf(0.95, 1) * line.stderr)


@pytest.mark.parametrize(
    ("tests", "status"),
    [
        ({(85, 12): FAILING}, ONE_LEVEL),
        ({(85, 10): FAILING, (105, 20): FAILING}, CONFOUNDED),
        ({(85, 10): FAILING, (105, 11): FAILING, (125, 40): FAILING}, CONFOUNDED),
        ({(85,): SOUND, (105,): SOUND}, NO_FAILURES),
        ({(85,): SOUND, (105,): FAILING, (125,): SOUND}, FEW_LEVELS),
        ({(85, 10): FAILING, (105, 10): FAILING, (85, 20): SOUND}, FEW_LEVELS),
        ({(85, 10): FAILING, (105,): FAILING}, UNEVEN),
        ({(85,): LifeData.of(9, True), (105,): LifeData.of(4, True)}, NO_PEAK),
        ({(85,): FAILING, (105,): LifeData.from_intervals([0], [1], 5)}, NO_PEAK),
    ],
)
def test_what_cannot_be_estimated_is_said(tests, status):
    assert Acceleration({Stress(*stress): data for stress, data in tests.items()}).joint == status


def test_a_constant_stress_is_not_extrapolated():
    design = design_of([Stress(85, 12), Stress(105, 12)])
    assert design.in_use(Stress(25)) == Stress(25, 12)
    assert design.in_use(Stress(25, 5)) == NOT_VARIED
    assert design.in_use(Stress(volts=12)) == NO_USE_CONDITIONS


def test_limits_on_life_in_use_against_a_profile_of_scipys_density():
    fits = Acceleration({Stress(celsius): LifeData.of(ages, True) for celsius, ages in AGES.items()})

    def loglik(scale, energy, shape):
        factors = {c: math.exp(energy / 8.617333e-5 * (1 / (c + 273.15) - 1 / 298.15)) for c in AGES}
        return sum(weibull_min.logpdf(AGES[c], shape, scale=scale * factors[c]).sum() for c in AGES)

    limits = fits.joint.life(fits.design.row(Stress(25))).limits(0.95)
    for limit in (limits.lower, limits.upper):
        best = minimize(lambda p, s: -loglik(s, *p), [0.6, 2], (limit,), "Nelder-Mead", tol=1e-5)
        assert 2 * (fits.joint.loglik + best.fun) == printed("3.8415")
        at_limit = fits.joint.reliability(fits.design.row(Stress(25)), limit).limits(0.95)
        assert math.exp(-1) in (approx(at_limit.lower), approx(at_limit.upper))


def test_the_common_shape_test_against_scipy():
    samples = [np.array([1.0, 7, 40, 300]), np.array([20.0, 22, 23, 25])]

    def loglik(ages, shape):
        return weibull_min.logpdf(ages, shape, scale=np.mean(ages**shape) ** (1 / shape)).sum()

    def best(*groups):
        return -minimize(lambda b: -sum(loglik(g, math.exp(b[0])) for g in groups), [0]).fun

    statistic = 2 * (best(samples[0]) + best(samples[1]) - best(*samples))
    tests = {
        Stress(celsius): LifeData.of(ages, True) for celsius, ages in zip((80, 90), samples, strict=True)
    }
    test = Acceleration(tests).common_shape_test()
    assert (test.statistic, test.p_value) == approx((statistic, chi2.sf(statistic, 1)))


ROW = st.tuples(st.integers(0, 12), st.sampled_from([None, 0, 1, 4]), st.integers(1, 30), st.booleans())


@given(st.lists(ROW, min_size=2, max_size=8))
def test_without_stresses_the_joint_fit_is_the_plain_one(rows):
    columns = [(t + 1, w if w is None else t + 1 + w, n, t / 2 * is_late) for t, w, n, is_late in rows]
    data = LifeData.from_intervals(*zip(*columns, strict=True))
    plain, joint = fit_weibull(data), fit_regression([data], np.ones((1, 1)))
    assert isinstance(plain, NoEstimate) == (joint is None)
    if joint:
        assert (joint.shape, joint.loglik) == approx((plain.shape, plain.loglik))
        assert joint.shape_figure().std_error == approx(plain.se_shape)
