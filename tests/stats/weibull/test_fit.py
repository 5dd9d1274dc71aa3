import numpy as np
import pytest
from scipy.differentiate import hessian
from scipy.optimize import minimize
from scipy.stats import chi2

from pipeline.stats.life_data import LifeData
from pipeline.stats.weibull.fit import (
    NO_FAILURES,
    NO_SURVIVAL,
    SHAPE_UNBOUNDED,
    SHAPE_VANISHES,
    constant_rate_test,
    fit_weibull,
)
from pipeline.stats.weibull.law import Weibull, is_extrapolated, supported_mean_life
from tests.stats.samples import INTERVAL_SETS, LIFE_SETS, close, life, printed, public_set
from tests.stats.weibull.textbook import SAMPLES, loglik


@pytest.mark.parametrize("name", LIFE_SETS + INTERVAL_SETS)
def test_agrees_with_r(name):
    data, reference = public_set(name)
    fit, expected = fit_weibull(data), reference["weibull"]
    assert {key: fit.life(0.1) if key == "b10" else getattr(fit, key) for key in expected} == close(expected)
    statistic = 2 * (expected["loglik"] - reference["exponential"]["loglik"])
    test = constant_rate_test(fit)
    assert test.statistic == pytest.approx(statistic, abs=1e-6)
    assert test.p_value == pytest.approx(chi2.sf(statistic, 1), abs=1e-6)


@pytest.mark.parametrize("data", SAMPLES.values(), ids=SAMPLES)
def test_agrees_with_a_general_optimiser(data):
    def cost(logs):
        return -loglik(data, *np.exp(logs))

    best = minimize(cost, [0, 2], method="Nelder-Mead", options={"xatol": 1e-9, "fatol": 1e-13})
    information = hessian(lambda x: np.apply_along_axis(cost, 0, x), best.x, initial_step=0.1, maxiter=2).ddf
    covariance = np.linalg.inv(information)
    fit = fit_weibull(data)
    assert (fit.shape, fit.scale, fit.loglik) == close((*np.exp(best.x), -best.fun))
    assert (fit.se_log_shape**2, fit.se_log_scale**2, fit.cov_log_scale_log_shape) == close(
        (*covariance.diagonal(), covariance[0, 1]), rel=1e-5
    )


@pytest.mark.parametrize(
    ("data", "shape", "scale"),
    [
        (life([5], [(12, 99)]), "1.14647", "662.60"),
        (life([1, 2, 3, 4, 5], [(6, 100)]), "1.21554", "71.8322"),
        (life([2, (8, 9), (9, 5), (20, 10)], [(20, 75)]), "1.80936", "40.0725"),
    ],
)
def test_heavily_censored_samples(data, shape, scale):
    fit = fit_weibull(data)
    assert (fit.shape, fit.scale) == (printed(shape), printed(scale))


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (life([], [(12, 100)]), NO_FAILURES),
        (life([9000], [8800, 7000, 4100, 3900]), SHAPE_UNBOUNDED),
        (life([(12, 30)]), SHAPE_UNBOUNDED),
        pytest.param(life([9], [5, (20, 1, 20)]), SHAPE_UNBOUNDED, id="the older unit was never watched"),
        pytest.param(life([(11, 1, 10)], [(1000, 1, 10)]), SHAPE_VANISHES, id="fails just after entry"),
        (LifeData.from_intervals([0, 0], [3, 5]), NO_SURVIVAL),
        pytest.param(LifeData.from_intervals([0, 4], [4, None]), SHAPE_UNBOUNDED, id="one inspection"),
        pytest.param(LifeData.from_intervals([1, 2], [3, 4]), SHAPE_UNBOUNDED, id="intervals overlap"),
        pytest.param(
            LifeData.from_intervals([0, 1, 0, 2], [1, None, 2, None], [5, 5, 2, 8]),
            SHAPE_VANISHES,
            id="fewer found failed at the later inspection",
        ),
    ],
)
def test_no_finite_maximum_is_a_status(data, reason):
    assert fit_weibull(data) == reason


def test_a_scale_far_beyond_the_data_is_flagged_and_has_no_mean_life():
    data, _ = public_set("life/ic_lfp1370.csv")
    fit = fit_weibull(data)
    assert fit.shape == printed("0.20017")
    assert is_extrapolated(fit.scale, data)
    assert supported_mean_life(fit, data) is None


def test_the_law_by_hand():
    law = Weibull(shape=0.5, scale=100)
    assert (law.mean_life, law.reliability(400), law.life(0.5)) == close(
        (200, np.exp(-2), 100 * np.log(2) ** 2)
    )
    assert Weibull(shape=0.001, scale=1).mean_life is None
    assert Weibull(shape=1e6, scale=1).reliability(2) == 0
