import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from pipeline.stats.estimate import NoEstimate
from pipeline.stats.forecast import (
    NO_FAILURES,
    Forecaster,
    Survivors,
    expected_failures,
    forecaster,
    left_to_each,
)
from pipeline.stats.life_data import LifeData
from pipeline.stats.weibull.law import Weibull
from pipeline.stats.weibull.posterior import WeibullPosterior

pytestmark = pytest.mark.filterwarnings("error")


def constant_rate(failures, exposure):
    """Make a forecaster with no doubt about the shape."""
    posterior = WeibullPosterior(failures, np.ones(1), np.ones(1), np.log([exposure]))
    return Forecaster(Weibull(1, exposure / failures), True, posterior)


def test_the_published_warranty_forecast():
    survivors = Survivors.of(age=[3, 2, 1], count=[89, 134, 146])
    assert expected_failures(Weibull(2.492775, 6.695053), survivors, [0, 1]) == pytest.approx(
        [28.592], abs=5e-4
    )


def test_units_must_survive_the_gap_and_count_only_to_their_last_age():
    halving = Weibull(1, 1 / math.log(2))
    survivors = Survivors.of(age=[5, 5, 5], count=[80, 16, 1000], last_age=[math.inf, 7, 5])
    assert expected_failures(halving, survivors, [1, 2, 3]) == pytest.approx([20 + 4, 10])


def test_at_a_known_shape_the_limits_are_the_negative_binomial_ones():
    ahead = constant_rate(10, 1e7).forecast(Survivors.of(0, 1e7), [0, 1], 0.95)
    assert (ahead.lower[0], ahead.upper[0]) == pytest.approx(stats.nbinom(10.5, 0.5).interval(0.95), abs=1)


def test_with_a_known_law_the_limits_are_the_binomial_ones():
    ahead = constant_rate(10**9, 1e9).forecast(Survivors.of(0, 100), [0, math.log(2)], 0.95)
    assert (ahead.lower[0], ahead.upper[0]) == pytest.approx(stats.binom(100, 0.5).interval(0.95), abs=1)


def test_two_close_failures_give_a_constant_rate_and_wide_limits():
    data = LifeData.of([98, 99, 100], [1, 1, 0], [1, 1, 1000])
    thin = forecaster(data)
    ahead = thin.forecast(Survivors.of(100, 1000), [0, 100], 0.95)
    assert not thin.is_shape_fitted
    assert ahead.expected == pytest.approx([1000 * -math.expm1(-200 / 100_197)])
    assert ahead.upper[0] > 100


def test_no_failures_give_no_forecast():
    assert forecaster(LifeData.of(10, 0, 50)) == NO_FAILURES


@given(
    st.lists(st.tuples(st.integers(1, 10**5), st.booleans(), st.integers(1, 10**4)), min_size=1, max_size=6)
)
def test_limits_hold_the_expected_number_and_never_pass_the_units_left(groups):
    if isinstance(law := forecaster(LifeData.of(*zip(*groups, strict=True))), NoEstimate):
        return
    survivors = Survivors.of([0, 500, 10**5], [10, 20, 30])
    ahead, again = (law.forecast(survivors, [0, 700, 9000], 0.95) for _ in range(2))
    assert ((ahead.lower >= 0) & (ahead.lower <= ahead.expected) & (ahead.expected <= ahead.upper)).all()
    assert ahead.upper.max() <= 60
    assert (ahead.upper == again.upper).all()


def test_a_cause_claims_only_units_that_the_others_spare():
    """With constant rates 0.1 and 0.3, a quarter and three quarters of 1 − e^−0.4."""
    laws, survivors = [Weibull(1, 10), Weibull(1, 10 / 3)], Survivors.of(7, 1000)
    left = left_to_each(laws, survivors, [0, 1])
    expected = [expected_failures(law, units, [0, 1])[0] for law, units in zip(laws, left, strict=True)]
    assert expected == pytest.approx([82.42, 247.26], rel=0.01)
