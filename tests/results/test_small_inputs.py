"""Follow small inputs on which other tools go wrong from a life file to the tables and a report's text."""

import pytest

from pipeline.reports.data.queries import read_facts
from pipeline.reports.render.branding import Branding
from pipeline.reports.render.html import Job
from pipeline.reports.render.pdf import render_pdf
from tests.homes import Case

FILES = {
    "last fails": "9000,F,1\n8800,S,1\n7000,S,1\n4100,S,1\n3900,S,1",
    "none fails": "12,S,100",
    "one fails": "5,F,1\n12,S,99",
    "early": "1,F,1\n2,F,1\n3,F,1\n4,F,1\n5,F,1\n6,S,100",
    "ties": "2,F,1\n8,F,9\n9,F,5\n20,F,10\n20,S,75",
    "ties shuffled and scaled": "20e6,S,75\n9e6,F,5\n2e6,F,1\n20e6,F,10\n8e6,F,9",
    "negative": "-1,F,1\n2,F,1\n3,F,1",
    "millions": "1,F,5000000\n2,F,5000000\n3,S,5000000",
}


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    case = Case(tmp_path_factory.mktemp("small"))
    for name, rows in FILES.items():
        case.put(f"life/{name}.csv", f"time,failed,count\n{rows}\n")
    case.put("life/late.csv", "entry,time,failed\n0,5,F\n0,9,S\n5,9,S\n")
    visits = "".join(f"Day 0,{serial},2020-01-01,2020-01-01,repair\n" for serial in "123")
    case.put("service/a.csv", "model,serial,received,in_service,status\n" + visits)
    return case.build()


def ml(home, model):
    return home.rows(
        "select status, shape, scale from results.weibull where method = 'ml' and model = ?", model
    )[0]


@pytest.mark.parametrize(
    ("model", "shape", "scale"),
    [
        ("one fails", 1.14647, 662.60),
        ("early", 1.21554, 71.8322),
        ("ties", 1.80936, 40.0725),
        ("ties shuffled and scaled", 1.80936, 40.0725e6),
    ],
)
def test_the_fit_to_the_digits_given(home, model, shape, scale):
    assert ml(home, model) == ("ok", pytest.approx(shape, abs=5e-6), pytest.approx(scale, rel=1e-5))


@pytest.mark.parametrize("model", ["last fails", "none fails", "Day 0"])
def test_no_finite_maximum_is_a_status(home, model):
    status, *figures = ml(home, model)
    assert status != "ok"
    assert figures == [None, None]


def test_the_constant_rate_stands_without_a_weibull_fit(home):
    figures = dict(home.rows("select model, (rate, mtbf_bound) from results.exponential"))
    assert figures["last fails"][0] == pytest.approx(1 / 32_800)
    assert figures["none fails"] == (0, pytest.approx(521.15, abs=0.005))
    assert figures["millions"][0] == pytest.approx(1 / 3)


def test_a_negative_age_rejects_only_its_row(home):
    assert home.rows("select file, line from clean.rejected_rows") == [("life/negative.csv", 2)]
    assert home.value("select units from results.models where model = 'negative'") == 2


def test_counts_are_never_expanded(home):
    assert home.value("select count(*) from results.herd_johnson where model = 'millions'") == 2


def test_a_unit_is_not_at_risk_at_the_age_of_its_entry(home):
    assert home.value("select at_risk from results.kaplan_meier where model = 'late'") == 2


def test_failures_that_are_all_on_day_0_get_a_report(home):
    assert home.value("select exposure from results.models where model = 'Day 0'") == 36
    assert render_pdf(Job(read_facts(home.db, ["Day 0"])["Day 0"], "en", Branding(), "0" * 64)).startswith(
        b"%PDF"
    )
