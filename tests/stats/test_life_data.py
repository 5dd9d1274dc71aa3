from collections import Counter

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


@pytest.mark.parametrize("seed", range(32))
def test_grouping_is_a_plain_count_whatever_the_order_and_the_types(seed):
    random = np.random.default_rng(seed)
    is_late, is_inspected, is_sorted, is_float = (bool(seed >> bit & 1) for bit in range(4))
    age = random.integers(3, 40, 300).astype(float)
    if is_sorted:
        age.sort()
    failed, count, entry = random.random(300) < 0.4, random.integers(0, 3, 300), random.integers(0, 2, 300)
    survived = age - failed * random.integers(0, 2, 300) if is_inspected else age
    columns = entry * is_late, survived, age, failed, count
    data = LifeData.grouped(*(column.astype(float) if is_float else column for column in columns))

    totals = Counter()
    for e, s, t, f, n in zip(*(column.tolist() for column in columns), strict=True):
        totals[t, not f, s, e] += n
    rows = zip(data.age, ~data.failed, data.survived, data.entry, data.count, strict=True)
    assert list(rows) == sorted((*key, n) for key, n in totals.items() if n)
    assert (data.has_late_entry, data.has_intervals) == (is_late, is_inspected)
    ages = np.arange(41.0)
    assert data.at_risk(ages).tolist() == [count[(columns[0] < t) & (t <= age)].sum() for t in ages]


def test_the_data_are_a_copy_that_cannot_change():
    age, count = np.array([1.0, 2.0]), np.array([3, 4])
    data = LifeData.of(age, True, count)
    age[0] = count[0] = 9
    assert (data.age.tolist(), data.count.tolist()) == ([1, 2], [3, 4])
    assert not any(column.flags.writeable for column in vars(data).values())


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
        (([1, np.nan, 3], True), "every age"),
        (([1, np.inf], False), "every age"),
        (([5, 6], True, 1, [0, None]), "every entry"),
        (([5, 6], [1, None]), "true or false.*index 1"),
        (([5, 6], True, [1, 2**53]), "below 2.*index 1"),
        (([[5, 6]], True), "flat"),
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
