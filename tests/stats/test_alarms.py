import numpy as np
import pytest
from scipy import stats

from pipeline.stats.alarms import Excess, Thresholds, cohort_tests, trend_share, trend_test
from pipeline.stats.life_data import LifeData
from pipeline.stats.weibull.posterior import WeibullPosterior, weibull_posterior

pytestmark = pytest.mark.filterwarnings("error")

FORTY_IN_4000 = WeibullPosterior(40, np.ones(1), np.ones(1), np.log([4000]))
NINE_IN_200 = LifeData.of(age=[12, 12], failed=[1, 0], count=[9, 91], entry=10)


@pytest.mark.parametrize(
    ("days", "ends_on_failure", "failures", "exposure"),
    [(30, False, 9, 200), (30, True, 8, 200), (2, False, 9, 700)],
)
def test_at_a_known_shape_it_is_the_exact_test_of_two_rates(days, ends_on_failure, failures, exposure):
    exact = stats.binomtest(failures, failures + 40, exposure / (exposure + 4000), alternative="greater")
    excess = trend_test(FORTY_IN_4000, NINE_IN_200, days, ends_on_failure)
    assert (excess.observed, excess.expected, excess.p_value) == pytest.approx((9, 2, exact.pvalue))


def test_first_failures_are_no_surprise_in_a_young_fleet_but_are_in_an_old_one():
    def p_value(age):
        recent = LifeData.of([age + 15, age + 30], [1, 0], [8, 992], age)
        return trend_test(weibull_posterior(LifeData.of(age, 0, 1000)), recent, 30).p_value

    assert p_value(30) > 0.01 > 1e-6 > p_value(1500)


def test_wear_out_is_expected():
    months = np.arange(1, 13)
    failures = months**3 - (months - 1) ** 3
    earlier = LifeData.of([*(months[:-1] - 0.5), 11], [1] * 11 + [0], [*failures[:-1], 10**6])
    excess = trend_test(weibull_posterior(earlier), LifeData.of([11.5, 12], [1, 0], [397, 10**6], 11), 30)
    assert excess.expected == pytest.approx(397, rel=0.05)
    assert excess.p_value > 0.1


def cohorts(*groups):
    entry, age, failed, count, cohort = map(np.array, zip(*groups, strict=True))
    return cohort_tests(entry, age, failed > 0, count, cohort)


def test_cohorts_are_compared_at_the_same_ages():
    """At age 1, 8 fail among 100 + 300. At age 5 only cohort 1 is at risk, so its 2 failures are expected."""
    young, _ = cohorts((0, 1, 1, 6, 0), (0, 2, 0, 94, 0), (0, 1, 1, 2, 1), (0, 5, 1, 2, 1), (0, 9, 0, 296, 1))
    assert (young.observed, young.expected) == (6, pytest.approx(4 * 2 / 8))
    assert young.p_value == pytest.approx(stats.binom.sf(5, 10, 0.2))


def test_a_cohort_alone_at_its_ages_is_not_tested():
    assert cohorts((0, 3, 1, 5, 0), (0, 4, 0, 9, 0), (3, 8, 0, 50, 1))[0] is None


def test_thresholds_share_the_allowance_and_ignore_small_excesses():
    thresholds = Thresholds(0.1, 0.005, 3, 1.25)
    assert [thresholds.p_value(models, 0.5) for models in (1, 100)] == [0.0025, 0.0005]
    assert sum(trend_share(months, 3, 1) for months in (1, 2, 3)) == pytest.approx(1)
    excesses = (
        Excess(3, 0.01, 1e-6),
        Excess(2, 0.001, 1e-6),
        Excess(12_000, 10_000, 1e-60),
        Excess(9, 3, 0.004),
    )
    assert [thresholds.raises(excess, 100, 1) for excess in excesses] == [True, False, False, False]
