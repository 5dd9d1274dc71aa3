from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from pipeline.design import Conditions, DesignError, Part, predict, study_tolerances
from pipeline.design.tolerances import Advice
from tests.design.models import system

BENCH = Conditions(environment="GB", celsius=40, quality="commercial", rise=15)
PARTS = [
    Part("R1", family="SMD resistor", power=0.05, rated_power=0.1, quantity=2),
    Part("C1", family="MLCC", microfarads=1, volts=5, ac_volts=1, rated_volts=16),
    Part("D1", family="LED"),
    Part("R2", family="SMD resistor", stress=0.3, rated_power=1),
    Part("M", rate=0.1),
]
TABLE = system('[tolerances]\nfile = "runs.csv"\noutputs.gain = { lower = 1.5, upper = 20 }').tolerances
GAIN = np.array([1, 2, 2, 3, 3, 3, 4, 4, 5, 9.0])


def test_an_outputs_moments_and_yield():
    study = study_tolerances({"gain": GAIN, "run": ["a"] * 10}, TABLE)
    (gain,) = study.outputs
    assert (gain.mean, gain.sd, gain.skewness) == approx((3.6, stats.tstd(GAIN), stats.skew(GAIN)))
    assert (gain.within_limits.value, gain.within_limits.std_error) == approx((0.9, 0.009**0.5))
    assert study.advice == (Advice("recentre", "gain"),)
    assert study_tolerances({"gain": 3 * GAIN}, TABLE).advice == (Advice("tighten", "gain"),)
    assert study_tolerances({"gain": np.full(10, 3.3)}, TABLE).outputs[0].skewness is None


def test_each_runs_rate_is_the_prediction_with_its_stresses():
    table = {"gain": GAIN + 9, "r1.power": GAIN / 100, "C1.volts": -GAIN, "D1.celsius": 10 * GAIN}
    study = study_tolerances(table | {"R2.stress": GAIN / 20}, TABLE, predict(PARTS, BENCH))
    rates = []
    for x in GAIN:
        changes = [{"power": x / 100}, {"volts": x}, {"celsius": 10 * x}, {"stress": x / 20}, {}]
        rates.append(predict([replace(p, **c) for p, c in zip(PARTS, changes, strict=True)], BENCH).rate)
    assert (study.rate.mean, study.rate.sd, study.rate.worst) == approx(
        (np.mean(rates), stats.tstd(rates), max(rates))
    )
    assert study.rate.worst_run == 10
    assert study.advice == (Advice("derate", "R1"),)


def test_an_overstressed_run_leaves_no_spread():
    study = study_tolerances({"gain": GAIN + 9, "R1.power": GAIN / 50}, TABLE, predict(PARTS, BENCH))
    assert (study.rate, study.parts[0].runs_out_of_range, study.advice) == (
        None,
        1,
        (Advice("uprate", "R1"),),
    )


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"gian": GAIN}, 'Did you mean "gian"'),
        ({"gain": GAIN, "R9.power": GAIN}, "names no part"),
        ({"gain": GAIN, "R1.powr": GAIN}, 'Did you mean "power"'),
        ({"gain": [*GAIN, None]}, "run 11 has no usable number"),
        ({"gain": GAIN[:3]}, "at least 10"),
    ],
)
def test_a_wrong_table_is_refused(table, words):
    with pytest.raises(DesignError, match=words):
        study_tolerances(table, TABLE, predict(PARTS, BENCH))


def test_stress_against_strength():
    text = "[stress_strength.shaft]\nstress = { mean = 40, sd = 3 }\nstrength = { mean = 50, sd = 4 }"
    assert system(text).stress_strength["shaft"].failure_probability == approx(0.02275013, abs=5e-9)
