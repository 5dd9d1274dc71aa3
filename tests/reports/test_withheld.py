"""Page 1 gives no figure that the records can't bear, and says why."""

import math
from datetime import date
from pathlib import Path

import numpy as np
import pytest

from pipeline.reports.summary.brief import brief
from pipeline.stats.evidence import TOO_YOUNG, UNCOUNTED, UNWATCHED
from tests.homes import Case
from tests.reports.fleet import assert_translated, facts_after, job, words

CASES = Path(__file__).parents[1] / "data" / "cases"
LAMP = "Lumo Lamp 40"


def built(root, name):
    case = Case(root, copy_of=CASES / name)
    settings = case.home.config_file.read_text() if case.home.config_file.exists() else "[defaults]\n"
    case.configure(settings + "required_reliability = 0.4\n")
    return case.build(today=date(2026, 12, 20))


def page_one(case, model):
    return words(case, model).partition("missing or wrong records")[0]


def figures(case, model, *names):
    query = "select value, lower, upper, status from results.key_figures where model = ? and figure = ?"
    return [case.rows(query, model, name)[0] for name in names]


def test_beds_first_seen_at_six_years_get_no_figure_for_the_warranty(tmp_path):
    case = built(tmp_path, "unwatched-warranty")
    names = "warranty_reliability", "rated_reliability", "rated_life_bound"
    assert set(figures(case, "Bed", *names)) == {(None, None, None, UNWATCHED)}
    for table in ("exponential", "weibull", "kaplan_meier_summary"):
        rows = case.rows(f"select columns('_reliability') from results.{table}")
        assert {value for row in rows for value in row} == {None}
    assert case.rows("select status, verdict from results.verdict") == [(UNWATCHED, None)]
    text = words(case, "Bed")
    assert "Units were watched only from the age of 6.03 years to 12 years" in text.replace("\xa0", " ")
    assert "this counts first failures only" in page_one(case, "Bed")
    assert not [
        each for each in ("within the warranty", "over the rated life", "early failures") if each in text
    ]
    assert not [each for each in ("Mean life", "Scale η", "Scale after") if each in text]
    assert_translated(case.db, ["Bed"])


def test_repairs_under_another_spelling_leave_no_clean_sheet(tmp_path):
    case = built(tmp_path, "other-spelling")
    counts = case.rows("select model, uncounted_repairs from results.data_quality")
    assert counts == [(LAMP, 6), ("Other", 0)]
    names = "warranty_reliability", "rated_reliability", "annual_failure_rate"
    assert set(figures(case, LAMP, *names)) == {(None, None, None, UNCOUNTED)}
    assert case.value("select verdict from results.verdict where model = ?", LAMP) == "not yet shown"
    text = words(case, LAMP)
    assert "6 repairs that may be this model's were not counted" in page_one(case, LAMP)
    assert not [each for each in ("unit has failed", "No row of this model") if each in text]
    summary = brief(job(case, LAMP).facts, "en")
    assert (summary.uncounted_repairs, summary.figures) == (6, [])
    assert_translated(case.db, [LAMP])


def two_modes():
    """Return 2,000 units' expected lives to 1,000 h, with H = 0.05 (t / 1000)^0.5 + 0.03 (t / 1000)^4."""
    t, rows = np.linspace(0, 1, 2001) ** 2, []
    hazards = {"solder": 0.05 * t**0.5, "seal": 0.03 * t**4}
    working = 2000 * np.exp(-sum(hazards.values()))
    for mode, hazard in hazards.items():
        failed = np.cumsum(working * np.diff(hazard, prepend=0))
        rows += [f"{1000 * age:.4f},1,1,{mode}" for age in np.interp(np.arange(0.5, failed[-1]), failed, t)]
    return "\n".join(["time,failed,count,mode", *rows, f"1000,0,{2000 - len(rows)},"])


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    case = Case(tmp_path_factory.mktemp("mixed"))
    sales = [f"{model},{model}{n}X,2021-01-10" for model in "ABQ" for n in range(200)]
    sales += ["B,A9X,2021-01-10", *(f"New,N{n}X,2025-04-15" for n in range(200))]
    case.put("sales/s.csv", "\n".join(["model,serial,in_service", *sales]))
    visits = [
        "A,A1X,31.02.2025,,repair",  # Rejected, and of its own serial: counted once.
        "A,A2X,2025-01-05,,zorped",  # An unknown status may be a failure.
        "A,A3X,31.02.2025,,test",  # It is known to be none.
        "C,A4X,2025-01-05,2021-01-10,repair",  # Counted under another name.
        "C,A5X,2020-01-05,2019-01-10,repair",  # Before that serial was sold as A.
        "B,A9X,2025-01-05,,repair",  # Sold as B too.
        "A,A6X,2025-06-30,,test",
        *(f"A,A{100 + n}X,{2021 + n // 10}-{n % 10 + 2:02}-15,,repair" for n in range(40)),
        ",,2025-01-05,,repair",
    ]
    case.put("service/r.csv", "\n".join(["model,serial,received,in_service,status", *visits]))
    case.put("life/Pump.csv", two_modes())
    worn = (f"{50_000 * (n / 40) ** 0.3:.0f},1,1" for n in range(1, 41))
    case.put("life/Worn.csv", "\n".join(["time,failed,count", *worn, "50000,0,460"]))
    case.configure("[defaults]\nrequired_reliability = 0.8\n[models.Pump]\nrated_life = 1600")
    return case.build()


def test_a_few_uncounted_repairs_beside_many_failures_are_only_counted(mixed):
    assert dict(
        mixed.rows("select model, uncounted_repairs from results.data_quality where uncounted_repairs")
    ) == {"A": 3}
    assert figures(mixed, "A", "warranty_reliability")[0][3] == "ok"
    assert page_one(mixed, "A").count("may be this model's") == 1


def test_rows_that_name_no_model_leave_no_clean_sheet(mixed):
    text = page_one(mixed, "Q")
    assert "records that could not be read may hold some" in text
    assert "No unit has failed" not in text
    assert mixed.value("select verdict from results.verdict where model = 'Q'") == "not yet shown"


def test_76_days_give_no_five_year_bound_but_the_age_to_reach(mixed):
    assert set(figures(mixed, "New", "rated_reliability", "rated_life_bound")) == {
        (None, None, None, TOO_YOUNG)
    }
    text = page_one(mixed, "New")
    assert "until they reach the age of 20 months" in text
    assert not [each for each in ("Lower bound", "a further") if each in text]


def test_modules_of_different_shapes_are_judged_by_the_product_of_their_laws(mixed):
    truth = math.exp(-0.05 * 1.6**0.5 - 0.03 * 1.6**4)
    one_law = mixed.value(
        "select rated_life_bound from results.weibull where model = 'Pump' and method = 'ml'"
    )
    assert truth < 0.8 < one_law
    ((basis, verdict, estimate, bound),) = mixed.rows(
        "select basis, verdict, estimate, lower_bound from results.verdict where model = 'Pump'"
    )
    assert (basis, verdict, estimate) == ("modules", "not yet shown", pytest.approx(truth, abs=0.01))
    assert [row[0] for row in figures(mixed, "Pump", "rated_reliability", "rated_life_bound")] == [
        estimate,
        bound,
    ]
    assert "Weibull, by module" in page_one(mixed, "Pump")


@pytest.mark.parametrize(("is_in_doubt", "source"), [(False, "weibull"), (True, "monthly_bound")])
def test_the_bound_is_the_weibull_laws_unless_that_is_in_doubt(mixed, is_in_doubt, source):
    change = f"is_in_doubt = {is_in_doubt}"
    bound = facts_after(mixed, "Worn", "laws", change).last("key_figures", figure="rated_life_bound")
    assert (bound["source"], bound["is_rate_rejected"]) == (f"results.{source}", is_in_doubt)
