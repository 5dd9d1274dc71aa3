import math

import pytest
from scipy.stats import chi2

from pipeline.stats.exponential import fit_exponential
from tests.stats.samples import LIFE_SETS, close, life, printed, public_set


def test_by_hand():
    fit = fit_exponential(life([10, 30], [(50, 2), (80, 1, 20)]))
    assert (fit.rate, fit.mtbf) == (2 / 200, 100)
    lower, upper = chi2.ppf(0.05, 4) / 400, chi2.ppf(0.95, 6) / 400
    assert vars(fit.rate_limits(0.9)) == close({"lower": lower, "upper": upper})
    assert vars(fit.mtbf_limits(0.9)) == close({"lower": 1 / upper, "upper": 1 / lower})
    assert fit.reliability(100) == close(1 / math.e)
    assert fit.reliability_limits(100, 0.9).lower == close(math.exp(-100 * upper))
    assert fit.failure_probability_limits(100, 0.9).lower == close(1 - math.exp(-100 * lower))


def test_failed_units_are_counted_once():
    """The published 1.53191e-5 gives all 30 units 22,824 h on top of the 13 failures' 163,896 h."""
    fit = fit_exponential(life([(163_896 / 13, 13)], [(22_824, 17)]))
    assert fit.rate == close(13 / (163_896 + 17 * 22_824))


def test_no_failures_give_a_finite_bound():
    fit = fit_exponential(life([], [(12, 100)]))
    assert fit.mtbf_bound(0.9) == printed("521.15")
    assert (fit.rate, fit.rate_limits(0.95).lower) == (0, 0)
    assert (fit.mtbf, fit.mtbf_limits(0.95).upper) == (None, None)


@pytest.mark.parametrize("name", LIFE_SETS)
def test_agrees_with_r(name):
    data, reference = public_set(name)
    fit = fit_exponential(data)
    assert (fit.rate, fit.exposure) == close((reference["exponential"]["rate"], reference["total_time"]))
