import numpy as np
import pytest

from pipeline.stats.life_data import LifeData
from tests.stats.samples import life


def test_like_rows_are_grouped_with_failures_first():
    data = LifeData.of([5, 3, 5, 5, 9], [0, 1, 1, 0, 1], [2, 1, 1, 4, 0])
    assert data.age.tolist() == [3, 5, 5]
    assert data.failed.tolist() == [True, True, False]
    assert data.count.tolist() == [1, 1, 6]
    assert (data.units, data.failures, data.exposure, data.oldest) == (8, 2, 38, 5)


def test_units_without_exposure_count_as_units_only():
    data = life([4], [(0, 3), (50, 2, 50)])
    assert (data.units, data.exposure, data.oldest) == (6, 4, 4)
    assert data.at_risk(np.array([4.0, 50.0])).tolist() == [1, 0]


def test_a_unit_is_not_at_risk_at_its_entry():
    assert life([5], [7, (9, 1, 5)]).at_risk(np.array([5.0, 6.0])).tolist() == [2, 2]


def test_an_open_interval_is_a_suspension():
    data = LifeData.from_intervals([0, 2, 3], [2, None, 3])
    assert data.failed.tolist() == [True, False, True]
    assert data.has_intervals


@pytest.mark.parametrize(
    ("columns", "reason"),
    [
        (([-1, 2, 3], True), "every age"),
        (([np.nan], True), "every age"),
        (([1, 0], True), "after age 0.*index 1"),
        (([5], True, 1, 5), "after the unit's entry"),
        (([5], False, 1, 6), "enter after"),
        (([5], 2), "true or false"),
        (([5], True, 1.5), "whole number"),
        (([5], True, -1), "every count"),
        (([5, 6], [1, 0, 1]), "one length"),
    ],
)
def test_bad_data_are_refused_with_the_reason(columns, reason):
    with pytest.raises(ValueError, match=reason):
        LifeData.of(*columns)


def test_a_backward_interval_is_refused():
    with pytest.raises(ValueError, match="end before it starts"):
        LifeData.from_intervals([3], [2])
