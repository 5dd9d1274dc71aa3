import numpy as np
import pytest
from scipy.stats import CensoredData, binomtest, ecdf

from pipeline.stats.estimate import Limits
from pipeline.stats.kaplan_meier import kaplan_meier
from tests.stats.samples import LIFE_SETS, close, life, printed, public_set


def test_the_published_first_failure_of_39():
    curve = kaplan_meier(life([144], [(500, 38)]))
    assert curve.reliability[0] == printed("0.974359")
    assert curve.std_error[0] == printed("0.025310")
    assert (curve.linear_lower[0], curve.linear_upper[0]) == (printed("0.924752"), 1)


def test_by_hand_with_a_tie_and_a_last_failure():
    curve = kaplan_meier(life([1, 2, 4], [2, 3]))
    assert curve.at_risk.tolist() == [5, 4, 1]
    assert curve.reliability.tolist() == close([4 / 5, 3 / 5, 0])
    assert curve.std_error[1] == close(0.6 * (1 / 20 + 1 / 12) ** 0.5)
    assert (curve.std_error.tolist()[2], curve.reliability_limits(4)) == (None, Limits())
    assert [curve.reliability_at(age) for age in (0.5, 1, 3.9)] == close([1, 0.8, 0.6])


def test_log_log_limits_agree_with_scipy():
    failures, suspensions = [1, 2, 2, 5, 8], [2, 3, 9, 9]
    curve = kaplan_meier(life(failures, suspensions), 0.9)
    limits = ecdf(CensoredData(failures, right=suspensions)).sf.confidence_interval(0.9, method="log-log")
    assert curve.lower.tolist() == close(limits.low.evaluate(curve.age))
    assert curve.upper.tolist() == close(limits.high.evaluate(curve.age))


def test_a_unit_entering_as_another_fails_is_not_at_risk():
    assert kaplan_meier(life([5], [6, (9, 1, 5)])).reliability.tolist() == [0.5]


def test_quantiles():
    curve = kaplan_meier(life([1, 2, 3, 4, 5], [(6, 5)]))
    assert [curve.life(fraction) for fraction in (0.1, 0.5, 0.51)] == [1, 5, None]


def test_without_failures_the_limit_is_binomial_in_those_who_got_that_far():
    curve = kaplan_meier(life([], [(5, 80), (12, 20)]))
    assert curve.reliability_limits(10).lower == close(binomtest(20, 20).proportion_ci().low)
    assert (curve.reliability_at(13), curve.reliability_limits(13)) == (None, Limits())


def test_nothing_is_read_past_ages_at_which_nobody_was_watched():
    curve = kaplan_meier(life([(20, 5, 10)], [4, (30, 1, 10)]))
    assert (curve.observed_to, curve.reliability_at(25), curve.life(0.5)) == (4, None, None)


@pytest.mark.parametrize("name", LIFE_SETS)
def test_agrees_with_r(name):
    data, reference = public_set(name)
    curve = kaplan_meier(data)
    for point in reference["kaplan_meier"]:
        i = np.searchsorted(curve.age, point["time"])
        assert (curve.at_risk[i], curve.reliability[i], curve.std_error[i]) == close(
            (point["at_risk"], point["survival"], point["se_greenwood"])
        )
