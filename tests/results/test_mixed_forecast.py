"""Test the forecast where one Weibull law does not fit all causes."""

from datetime import date, timedelta

import numpy as np
import pytest

from tests.homes import Case

SOLD, UNITS, DAYS = date(2020, 1, 1), 100_000, 730
BATHTUB = {"cuff": (0.5, 300), "pump": (4, 200)}
"""Each module's shape, and its failures so far."""
MODELS = dict.fromkeys(("named", "unnamed", "with a weak fraction"), BATHTUB)
MODELS["alike"] = {"cuff": (2, 300), "pump": (2, 200)}


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    case = Case(tmp_path_factory.mktemp("home"))
    case.put(
        "sales/sales.csv", "\n".join(["model,in_service,quantity", *(f"{m},{SOLD},{UNITS}" for m in MODELS)])
    )
    visits = ["model,serial,received,in_service,status,module", f"alike,0,2021-12-31,{SOLD},repair,rare"]
    for model, modules in MODELS.items():
        for module, (shape, failures) in modules.items():
            for age in np.ceil(DAYS * ((np.arange(failures) + 0.5) / failures) ** (1 / shape)):
                received, named = SOLD + timedelta(age), module if model in ("named", "alike") else ""
                visits.append(f"{model},{len(visits)},{received},{SOLD},repair,{named}")
    case.put("service/log.csv", "\n".join(visits))
    case.configure(
        "".join(f'[models.{m}]\ncorrections_off = ["mixed_causes"]\n' for m in ("named", "unnamed"))
    )
    return case.build("results.forecast", "results.forecast_totals", "results.module_forecast")


@pytest.mark.parametrize("table", ["forecast", "forecast_totals"])
def test_a_bathtub_is_split_by_module_or_else_called_unreliable(home, table):
    assert home.rows(f"select distinct model, basis, is_unreliable from results.{table} order by model") == [
        ("alike", "weibull", False),
        ("named", "modules", False),
        ("unnamed", "weibull", True),
        ("with a weak fraction", "corrected", False),
    ]


def test_the_modules_laws_hold_the_truth_that_one_law_misses(home):
    truth = sum(failures * (1.5**shape - 1) for shape, failures in BATHTUB.values())
    named, unnamed, mixed = home.rows(
        "select expected, lower, upper from results.forecast_totals where model <> 'alike' order by model"
    )
    assert named[0] == pytest.approx(truth, rel=0.03)
    assert named[1] < truth < named[2] < 1.5 * truth
    assert unnamed[2] < truth / 2
    assert mixed[1] < truth < mixed[2]


@pytest.mark.parametrize("table", ["forecast", "module_forecast"])
def test_months_and_modules_then_add_up_to_the_total(home, table):
    parts, total = (
        home.column(f"select sum(expected) from results.{name} where model = 'named'")
        for name in (table, "forecast_totals")
    )
    assert parts == pytest.approx(total, rel=1e-3)
