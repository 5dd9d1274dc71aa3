from math import exp, log

import pytest
from pytest import approx

from pipeline.design import simulate_maintenance
from tests.design.models import system


def simulate(operations, settings=""):
    return simulate_maintenance(
        system(f"[maintenance]\n{settings}\n[maintenance.operations]\n{operations}").maintenance
    )


def is_near(estimate, truth):
    return abs(estimate.value - truth) < 4 * estimate.std_error < 0.04 * truth


def test_no_faults_give_the_critical_path():
    job = simulate(
        """
        close = { hours = 1, after = ["clean", "test"] }
        open = { hours = 2 }
        clean = { hours = 3, after = ["open"] }
        test = { hours = 5, after = ["open"] }
        """,
        "operating_hours = 90\nunplanned_repair_hours = 2",
    )
    assert (job.nominal, job.mean.value, job.sd, job.quantiles[0.99].value) == (8, 8, 0, 8)
    assert {name: c.value for name, c in job.criticality.items()} == {
        "close": 1,
        "open": 1,
        "clean": 0,
        "test": 1,
    }
    assert (job.utilisation.value, job.bin_counts.sum()) == (0.9, 100_000)


@pytest.mark.parametrize(
    ("keys", "mean"),
    [
        ("faults_per_hour = 0.5", (exp(2) - 1) * (2 + 3)),
        ('faults_per_hour = 0.5, repair_law = "exponential"', (exp(2) - 1) * (2 + 3)),
        ("faults_per_hour = 0.5, restarts = false", 4 + 2 * 3),
        ("faults_found = 0.5", 4 + 0.5 * 3),
    ],
)
def test_one_operations_mean(keys, mean):
    assert is_near(simulate(f"a = {{ hours = 4, repair_hours = 3, {keys} }}").mean, mean)


def test_criticality_is_the_chance_of_being_the_longest():
    operations = f"a = {{ hours = 1, faults_found = {log(2)}, repair_hours = 5 }}\nb = {{ hours = 2 }}"
    job = simulate(operations)
    assert is_near(job.criticality["a"], 0.5)
    assert job.quantiles[0.8].value == approx(6)
    assert simulate(operations).mean == job.mean != simulate(operations, "seed = 2").mean
