from math import exp

import numpy as np
import pytest
from pytest import approx

from pipeline.design import DesignError, task_success
from pipeline.design.cascade.table import Cascade
from tests.design.models import system


def tangle(count, seed, **settings):
    random = np.random.default_rng(seed)
    names = [f"s{n}" for n in range(count)]
    subsystems = {
        n: {"reliability": random.uniform(0.9, 1), "success_if_failed": random.random()} for n in names
    }
    links = [
        {"failed": a, "loads": b, "probability": random.random() / 3} for a in names for b in names if a != b
    ]
    return Cascade.model_validate({"subsystems": subsystems, "links": links, "runs": 20_000, **settings})


def test_without_links_staying_sound_is_the_product():
    text = "[cascade]\nperiods = 2\nperiod_hours = 1e3\n[cascade.subsystems]\n"
    cascade = system(text + "a.reliability = 0.9\nb.rate = 100\npump = {}").cascade
    sound = 0.9 * exp(-0.3)
    assert [each.value for each in task_success(cascade, {"Pump": 200}).sound] == approx([sound, sound**2])
    with pytest.raises(DesignError, match="is no predicted module"):
        task_success(cascade)


def test_two_subsystems_by_hand():
    result = task_success(
        system("""
        [cascade]
        success = 0.95
        success_in = [{ failed = ["b", "a"], probability = 0.1 }]
        subsystems.a = { reliability = 0.9, success_if_failed = 0.5 }
        subsystems.b = { reliability = 0.8 }
        [[cascade.links]]
        failed = "a"
        loads = "b"
        overload = { stress = { mean = 5, sd = 1 }, strength = { mean = 5, sd = 2 } }
        """).cascade
    )
    law = {state.failed: state.probability.value for state in result.states}
    assert law == approx({(): 0.72, ("a",): 0.04, ("b",): 0.18, ("a", "b"): 0.06})
    assert result.success[0].value == approx(0.72 * 0.95 + 0.04 * 0.475 + 0.06 * 0.1)


@pytest.mark.parametrize("count", [1, 3, 6, 10])
def test_simulation_agrees_with_the_exact_method(count):
    start = [{"failed": [], "probability": 0.7}, {"failed": ["s0"], "probability": 0.3}]
    cascade = tangle(count, count, periods=3, start=start)
    exact, simulated = task_success(cascade), task_success(cascade, method="monte_carlo")
    assert sum(state.probability.value for state in exact.states) == approx(1)
    for truth, estimate in zip(exact.success + exact.sound, simulated.success + simulated.sound, strict=True):
        assert abs(truth.value - estimate.value) < 4 * estimate.std_error < 0.02
    assert simulated == task_success(cascade, method="monte_carlo")


def test_size_limits():
    assert task_success(tangle(11, 0)).method == "monte_carlo"
    with pytest.raises(DesignError, match="at most 10"):
        task_success(tangle(11, 0), method="exact")
    with pytest.raises(DesignError, match="9090 or less"):
        task_success(tangle(11, 0, periods=1000))
