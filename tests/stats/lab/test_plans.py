"""Check test plans and the staged start."""

import pytest
from pytest import approx
from scipy.stats import binom, poisson

from pipeline.stats.lab import plans
from pipeline.stats.lab.staging import Action, first_step, next_step
from pipeline.stats.ndg import lower_bounds
from tests.stats.samples import printed


def test_the_published_trials():
    found = plans.evaluate_trials(80, 6, 0.8)
    assert list(vars(found).values()) == [printed(x) for x in ("0.925", "0.8887", "0.9509", "0.51")]
    assert plans.trials_needed(0.92, 0.5, 0.8) == 78


def test_the_published_run_to_failures():
    found = plans.evaluate_time(6, 6, 0.8, ended_at_failure=True)
    assert (found.lower, found.upper) == (printed("0.7589"), printed("1.5370"))
    assert plans.failures_needed(0.25, 0.8) == 6


def test_tests_with_no_failures_or_no_successes():
    assert vars(plans.evaluate_trials(22, 0, 0.9)) == approx(
        vars(plans.Evaluation(1, 0.1 ** (1 / 22), 1, None))
    )
    assert plans.evaluate_trials(3, 3, 0.9).lower == 0
    assert plans.evaluate_time(1200, 0, 0.9, ended_at_failure=False).lower == printed("521.15")


@pytest.mark.parametrize(
    ("good", "bad", "producer", "consumer"), [(0.99, 0.94, 0.05, 0.1), (0.9, 0.7, 0.2, 0.05)]
)
def test_acceptance_of_reliability_against_every_smaller_plan(good, bad, producer, consumer):
    def allowed(n):
        c = int(binom.ppf(1 - producer, n, 1 - good))
        return c if binom.cdf(c, n, 1 - bad) <= consumer else None

    plan = plans.accept_reliability(good, bad, producer, consumer)
    assert (plan.size, plan.accept_up_to) == next(
        (n, c) for n in range(1, 200) if (c := allowed(n)) is not None
    )
    assert plan.producer_risk == approx(binom.sf(plan.accept_up_to, plan.size, 1 - good))


def test_acceptance_of_an_mtbf_against_the_poisson_law():
    plan = plans.accept_mtbf(2000, 1000, 0.1, 0.1)
    assert poisson.cdf(plan.accept_up_to, plan.size / 1000) == approx(0.1)
    assert poisson.sf(plan.accept_up_to, plan.size / 2000) == approx(plan.producer_risk)
    for time in range(500, int(plan.size), 500):
        assert poisson.cdf(poisson.ppf(0.9, time / 2000), time / 1000) > 0.1


@pytest.mark.parametrize(("target", "failures"), [(0.8, 0), (0.9, 0), (0.95, 2)])
def test_the_exposure_needed_is_where_each_bound_reaches_the_target(target, failures):
    plain = plans.exponential_exposure(target, failures, 43830, 0.9)
    needed = plans.ndg_exposure(target, failures, 43830, 0.9, 0.9)
    bounds = lower_bounds([plain, needed * 0.999, needed, needed * 2], failures, 43830, 0.9, 0.9)
    assert bounds.exponential[0] == approx(target)
    assert (bounds.ndg[1:] >= target).tolist() == [False, True, True]


def test_the_staged_start():
    assert first_step("abcde", 9) == [
        Action("start", "a", 9),
        Action("start", "b", 9),
        Action("start", "c", 5),
    ]
    assert next_step("abcde", 9, "c", 4, is_due=False) == [Action("wait", "c")]
    assert next_step("abcde", 9, "c", 4, is_due=True) == [Action("add", "c", 4), Action("start", "d", 5)]
    assert next_step("abcde", 9, "e", 0, is_due=True)[-1] == Action("finish", "e")
    assert next_step("abcde", 9, "c", 5, is_due=True) == [
        Action("stop", "c"),
        Action("cap", "c"),
        Action("start_milder", "c", 5, above="b"),
    ]
