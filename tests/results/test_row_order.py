"""A SELECT gives its rows in any order, and the figures must not show it."""

import numpy as np
import polars as pl

from pipeline.results.field import mean_cumulative
from pipeline.results.helpers.module_failures import by_module
from pipeline.stats.alarms import cohort_tests
from tests.results.fleet import model, table


def shuffled(rows):
    return rows.sample(fraction=1, shuffle=True, seed=0)


def test_failures_by_module_are_counted_by_age():
    rows = [("fan", 9.0, 1), ("board", 9.0, 2), ("fan", 4.0, 3), ("fan", 9.0, 4)]
    found = by_module(pl.DataFrame(rows, schema=["module", "age", "units"], orient="row"))
    assert [(name, age.tolist(), units.tolist()) for name, (age, units) in found.items()] == [
        ("board", [9], [2]),
        ("fan", [4, 9], [3, 5]),
    ]


def test_the_mean_cumulative_function_has_the_same_bits():
    random = np.random.default_rng(0)
    repairs = pl.DataFrame(
        {"unit": f"{unit}", "is_first": int(k == 0), "entry": 0.0, "end": 50.0 + unit, "age": float(age)}
        for unit in range(40)
        for k, age in enumerate(np.unique(random.integers(1, 50, 3)))
    )
    unrepaired = pl.DataFrame(
        {"entry": 0.0, "end": random.integers(1, 90, 200) * 1.0, "units": random.integers(1, 9, 200)}
    )
    curve = table(mean_cumulative.compute, [model()], repairs={"A": repairs}, unrepaired={"A": unrepaired})
    assert curve["repairs"][-1] == repairs.height
    inputs = {"repairs": {"A": shuffled(repairs)}, "unrepaired": {"A": shuffled(unrepaired)}}
    assert curve.equals(table(mean_cumulative.compute, [model()], **inputs))


def test_cohort_tests_have_the_same_bits():
    random = np.random.default_rng(0)
    age, count, cohort = random.integers(1, 90, 300), random.integers(1, 9, 300), random.integers(0, 4, 300)
    columns = 0.0 * age, 1.0 * age, random.random(300) < 0.3, count, cohort
    tests = cohort_tests(*columns)
    assert all(tests)
    assert tests == cohort_tests(*(column[::-1] for column in columns))
