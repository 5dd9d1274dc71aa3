"""Follow lab tests from their files to the result tables."""

import json
import math

import pytest
from pytest import approx

from pipeline.stats.estimate import NEEDS_EXACT_AGES
from pipeline.stats.lab.acceleration import NO_FAILURES
from pipeline.stats.lab.stresses import CONFOUNDED, ONE_LEVEL
from tests.homes import Case
from tests.paths import public_data

INTERVAL = ("heat_exchanger", "turbine_part_cracks", "turbine_wheel")
ALT = {"device_a": "arrhenius", "ic_device_interval": "arrhenius", "glass_capacitor": "arrhenius_power"}
DAYS = (3, 5, 6, 8, 9, 13)


def row(case, table, model, **equal):
    select = " and ".join([f"from {table} where model = ?", *(f"{name} = ?" for name in equal)])
    return case.db.sql(select, params=[model, *equal.values()]).pl().row(0, named=True)


@pytest.fixture(scope="module")
def reference():
    return json.loads(public_data("reference.json").read_text())["sets"]


@pytest.fixture(scope="module")
def classic(tmp_path_factory):
    case = Case(tmp_path_factory.mktemp("classic"))
    for path in (*(f"interval/{name}.csv" for name in INTERVAL), *(f"alt/{name}.csv" for name in ALT)):
        case.put(f"life/{path}", public_data(path).read_bytes())
    return case.build("results.weibull", "results.exponential", "results.turnbull")


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """At 80 °C every life is a quarter of that at 60 °C. The lab counts days, and the field hours."""
    case = Case(tmp_path_factory.mktemp("lab"))
    rows = [f"{m},{c},{day * k},1" for m in ("Field", "Set") for c, k in ((60, 4), (80, 1)) for day in DAYS]
    case.put("life/oven.csv", "\n".join(["model,celsius,time (days),failed", *rows]))
    case.put("sales/sold.csv", "model,in_service,quantity\nField,2025-01-01,10\nSet,2025-01-01,10\n")
    case.put("service/log.csv", "model,received,in_service,status\nField,2025-01-21,2025-01-01,repair\n")
    case.put("life/one.csv", "celsius,on_test,time,new failures\n85,20,10,2\n85,20,20,5\n")
    case.put("life/together.csv", "celsius,volts,time,failed\n85,5,9,1\n85,5,7,1\n95,6,4,1\n95,6,5,1\n")
    case.put("life/sound.csv", "celsius,time,failed,count\n85,9,0,5\n95,9,0,5\n95,-1,0,1\n")
    case.put("life/zero.csv", "units on test,time,failures\n20,100,0\n20,200,0\n")
    case.put("life/grouped.csv", "lower,upper,count,mode\n0,10,2,a\n10,20,3,b\n20,,15,\n")
    case.configure("""
        [defaults]
        use_celsius = 60
        warranty_months = 1
        required_reliability = 0.9
        waiting_hours = 1
        repair_hours = 1
        [models]
        Set.weibayes_shape = 3
        zero.weibayes_shape = 2
    """)
    return case.build()


@pytest.mark.parametrize("name", INTERVAL)
def test_interval_sets_against_r(classic, reference, name):
    expected, fit = reference[f"interval/{name}.csv"], row(classic, "results.weibull", name, method="ml")
    ours = [fit[c] for c in ("shape", "scale", "loglik", "b10", "shape_std_error", "scale_std_error")]
    assert ours == approx(
        [expected["weibull"][c] for c in ("shape", "scale", "loglik", "b10", "se_shape", "se_scale")]
    )
    assert row(classic, "results.exponential", name)["rate"] == approx(expected["exponential"]["rate"])
    model = row(classic, "results.models", name)
    assert (model["units"], model["failures"], model["exposure"]) == (
        expected["n"],
        expected["failures"],
        None,
    )


def test_turnbulls_curve_of_the_heat_exchanger_by_hand(classic):
    curve = classic.column("select reliability from results.turnbull where model = 'heat_exchanger'")
    assert curve == approx([296 / 300, 296 / 300 * 192 / 197, 296 / 300 * 192 / 197 * 95 / 97])


@pytest.mark.parametrize("name", ALT)
def test_accelerated_sets_against_r(classic, reference, name):
    whole, fit = (
        reference[f"alt/{name}.csv"][ALT[name]],
        row(classic, "results.acceleration", name, method="ml"),
    )
    expected = whole["weibull"]
    log_a, energy, *exponent = expected["coef"]
    assert (fit["units"], fit["failures"]) == (whole["n"], whole["failures"])
    assert (fit["shape"], fit["loglik"], fit["log_a"]) == approx(
        (expected["shape"], expected["loglik"], log_a)
    )
    # The reference takes 1/k as 11605.
    assert fit["activation_energy"] == approx(energy * 11605 * 8.617333e-5)
    assert fit["voltage_exponent"] == (approx(-exponent[0]) if exponent else None)


def test_stressed_rows_stay_out_of_the_life_table_but_in_the_books(lab):
    assert lab.column("select model from results.models") == ["Field", "Set", "grouped", "zero"]
    assert row(lab, "results.models", "Field")["units"] == 10
    assert row(lab, "results.sources", "sound")["used"] == 2
    assert row(lab, "results.data_quality", "sound")["rejected_rows"] == 1
    assert lab.value("select sum(units) from clean.lab_life where model = 'one'") == 20


def test_days_in_the_lab_meet_hours_in_the_field(lab):
    fit = row(lab, "results.acceleration", "Field", method="ml")
    shape = fit["shape"]
    scale = 4 * (sum(day**shape for day in DAYS) / len(DAYS)) ** (1 / shape)
    assert (fit["unit"], fit["to_life_unit"]) == ("days", 24)
    assert (fit["use_scale"], fit["acceleration_factor"]) == approx((scale, 4))
    assert fit["activation_energy"] == approx(math.log(4) * 8.617333e-5 / (1 / 333.15 - 1 / 353.15))
    assert fit["warranty_reliability"] == approx(math.exp(-((365.25 / 12 / scale) ** shape)))
    point = row(lab, "results.lab_curves", "Field", curve="use", reliability=0.5)
    assert point["field_life"] == approx(24 * scale * math.log(2) ** (1 / shape))
    hot = row(lab, "results.lab_tests", "Field", test=2)
    assert [hot["scale"], hot["parallel_scale"], hot["joint_scale"]] == approx([scale / 4] * 3)
    assert row(lab, "results.lab_points", "Field", test=2, age=3)["reliability"] == approx(6 / 7)


def test_the_labs_shape_serves_weibayes_unless_one_is_configured(lab):
    lent, configured = (row(lab, "results.weibull", model, method="weibayes") for model in ("Field", "Set"))
    assert (lent["shape_source"], configured["shape_source"]) == ("lab", "configured")
    assert lent["shape"] == row(lab, "results.acceleration", "Field", method="ml")["shape"]


@pytest.mark.parametrize(
    ("model", "why"), [("one", ONE_LEVEL), ("together", CONFOUNDED), ("sound", NO_FAILURES)]
)
def test_statements_instead_of_numbers(lab, model, why):
    figures = "status, activation_energy, voltage_exponent, shape, use_mean_life"
    found = lab.rows(f"select {figures} from results.acceleration where model = ?", model)
    assert found == [(why.status, None, None, None, None)] * 2


def test_no_failures_give_an_assumed_one_and_the_plain_limit(lab):
    fit = row(lab, "results.weibull", "zero", method="interval_weibayes")
    assert fit["scale"] == approx(100 / math.sqrt(math.log(80 / 77) / 3))
    assert (fit["scale_bound"], fit["scale_upper"]) == (approx(200 * math.sqrt(20 / math.log(10))), None)


def test_methods_that_need_exact_ages_say_so(lab):
    for table in (
        "gamma_bayes",
        "monthly_bound",
        "kaplan_meier_summary",
        "modules",
        "availability",
        "markov",
    ):
        statuses = lab.column(f"select distinct status from results.{table} where model = 'grouped'")
        assert statuses == [NEEDS_EXACT_AGES.status], table
    # Two inspections and two parameters: the law passes through 18/20 and 15/20.
    shape = math.log(math.log(0.75) / math.log(0.9)) / math.log(2)
    assert row(lab, "results.weibull", "grouped", method="ml")["shape"] == approx(shape)
    assert lab.value("select count(shape) from results.weibull where model = 'grouped'") == 9
