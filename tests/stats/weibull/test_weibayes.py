import math

import pytest
from scipy.stats import chi2

from pipeline.stats.weibull.weibayes import ONLY_LOWER_LIMITS, weibayes
from tests.stats.samples import LIFE_SETS, close, life, public_set


def test_by_hand_with_late_entry():
    fit = weibayes(life([3, 4], [(13, 1, 12)]), shape=2)
    assert fit.law.scale == close(math.sqrt((9 + 16 + 25) / 2))
    limits = fit.scale_limits(0.9)
    assert (limits.lower**2, limits.upper**2) == close((100 / chi2.ppf(0.95, 6), 100 / chi2.ppf(0.05, 4)))
    assert fit.reliability_limits(1, 0.9).lower == close(math.exp(-chi2.ppf(0.95, 6) / 100))


def test_no_failures_give_lower_limits_only():
    fit = weibayes(life([], [(12, 100)]), shape=2)
    assert fit.law == ONLY_LOWER_LIMITS
    assert fit.scale_bound(0.9) == close(math.sqrt(14_400 / -math.log(0.1)))
    assert (fit.scale_limits(0.9).upper, fit.reliability_limits(5, 0.9).upper) == (None, 1)


def test_a_large_shape_does_not_overflow():
    assert weibayes(life([1e9]), shape=50).law.scale == close(1e9)


@pytest.mark.parametrize("name", LIFE_SETS)
def test_agrees_with_r(name):
    data, reference = public_set(name)
    assert weibayes(data, 2).law.scale == close(reference["weibayes_shape_2"]["scale"])
