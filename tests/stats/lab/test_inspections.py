"""Test the estimators for data from periodic inspections."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from pipeline.stats.estimate import NoEstimate
from pipeline.stats.exponential import fit_exponential
from pipeline.stats.herd_johnson import adjusted_ranks
from pipeline.stats.kaplan_meier import kaplan_meier
from pipeline.stats.lab.comparison import LINES, TOO_MANY, rank_regression, shifted, spread
from pipeline.stats.lab.turnbull import LATE_ENTRY, turnbull
from pipeline.stats.life_data import LifeData
from pipeline.stats.weibull.fit import NO_SURVIVAL
from pipeline.stats.weibull.grouped import interval_exponential, interval_weibayes, with_assumed_failure
from pipeline.stats.weibull.law import Weibull
from tests.stats.samples import printed

pytestmark = pytest.mark.filterwarnings("error")

intervals = LifeData.from_intervals
GROUPED = intervals([0, 10, 20], [10, 20, None], [2, 1, 7])


def test_the_published_mean_life_and_its_spread():
    law = Weibull(2.58, 424.39)
    assert (law.mean_life, law.life_std_dev) == (printed("376.9"), printed("156.8"))


def test_spreading_and_shifting():
    assert spread(GROUPED).age.tolist() == [2.5, 7.5, 15, 20]
    moved = shifted(GROUPED)
    assert (moved.survived.tolist(), moved.age.tolist()) == ([0, 5, 20], [5, 15, 20])
    assert spread(intervals([0, 1], [1, None], 5_000_000)) == TOO_MANY


def test_johnsons_ranks_by_hand():
    # After the suspension each rank grows by (6 − 1) / (1 + 3).
    _, ranks = adjusted_ranks(LifeData.of([1, 2, 3, 3, 4], [1, 0, 1, 1, 0]))
    assert ranks == approx([1, 2.25, 3.5])


@pytest.mark.parametrize("name", LINES)
def test_lines_against_numpys_least_squares(name):
    shares = {"mean": [1 / 11, 2 / 11, 3 / 11], "benard": np.array([0.7, 1.7, 2.7]) / 10.4}
    failed = np.array(shares.get(name[7:], [0.05, 0.15, 0.25]))
    x, y = np.log([2.5, 7.5, 15]), np.log(-np.log(1 - failed))
    if name.startswith("x_on_y"):
        slope, log_scale = np.polyfit(y, x, 1)
        shape = 1 / slope
    else:
        shape, intercept = np.polyfit(x, y, 1)
        log_scale = -intercept / shape
    line = rank_regression(spread(GROUPED), name)
    assert (line.shape, line.scale) == approx((shape, math.exp(log_scale)))


def test_interval_weibayes_with_one_inspection_matches_the_share_failed():
    fit = interval_weibayes(intervals([0, 100], [100, None], [3, 17]), 2)
    assert fit.law.scale == approx(100 / math.sqrt(-math.log(0.85)))
    assert interval_weibayes(intervals([0], [100], 5), 2) == NO_SURVIVAL


def test_an_assumed_failure_keeps_the_survivors():
    # ℓ = ln(e^(−h) − e^(−4h)) − 19 × 4h, with h the hazard at 100, peaks at e^(3h) = 80/77.
    data = with_assumed_failure(LifeData.of(200, False, 20), 100)
    assert interval_weibayes(data, 2).law.scale == approx(100 / math.sqrt(math.log(80 / 77) / 3))


def test_narrow_intervals_give_the_limits_of_exact_ages():
    ages = np.array([3, 8, 12])
    grouped = interval_exponential(intervals([*(ages - 1e-7), 20], [*ages, None], [1, 1, 1, 9]))
    exact = fit_exponential(LifeData.of([*ages, 20], [1, 1, 1, 0], [1, 1, 1, 9]))
    assert vars(grouped.rate_limits(0.9)) == approx(vars(exact.rate_limits(0.9)))
    assert grouped.mtbf_bound(0.9) == approx(exact.mtbf_bound(0.9))


def test_wide_intervals_widen_the_limits():
    # 990 of 1,000 failed by age 1. The binomial's 95% likelihood-ratio limits on R are near 0.005 and 0.0175.
    limits = interval_exponential(intervals([0, 1], [1, None], [990, 10])).reliability_limits(1, 0.95)
    for r in (limits.lower, limits.upper):
        assert 2 * (10 * math.log(0.01 / r) + 990 * math.log(0.99 / (1 - r))) == printed("3.8415")


def test_turnbull_pools_inspections_that_are_out_of_order():
    # One look at each unit: 2 of 10 failed by age 1, 1 of 10 by age 2, and 5 of 10 by age 3.
    curve = turnbull(intervals([0, 1, 0, 2, 0, 3], [1, None, 2, None, 3, None], [2, 8, 1, 9, 5, 5]))
    assert (curve.start.tolist(), curve.age.tolist()) == ([0, 2], [1, 3])
    assert curve.reliability == approx([0.85, 0.5])
    assert turnbull(intervals([2], [3], entry=1)) == LATE_ENTRY


@given(st.lists(st.tuples(st.integers(1, 9), st.booleans(), st.integers(1, 50)), min_size=1, max_size=10))
def test_turnbull_is_kaplan_meier_for_exact_ages(rows):
    data = LifeData.of(*zip(*rows, strict=True))
    assert turnbull(data).reliability == approx(kaplan_meier(data).reliability, abs=1e-8)


@given(
    st.lists(st.tuples(st.integers(0, 9), st.integers(0, 6), st.integers(1, 10**6)), min_size=1, max_size=12)
)
def test_turnbull_settles_on_overlapping_intervals(rows):
    data = intervals(*zip(*((t + 1, t + 1 + w if w else None, n) for t, w, n in rows), strict=True))
    assert not isinstance(turnbull(data), NoEstimate)
