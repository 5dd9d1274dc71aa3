"""Lab tests, inspections and designs: reports give the warehouse's figures, and withhold doubtful ones."""

import math
import re
from datetime import date, timedelta
from functools import cache
from importlib.resources import files

import numpy as np
import pytest

from pipeline.config import Config
from pipeline.demo.design import RUN_HEADINGS, run_rows
from pipeline.mail.gather import read_mailings
from pipeline.reports.data.news import news_digests
from pipeline.reports.data.queries import FINDING_TABLES, content_digests, read_facts, reported_models
from pipeline.reports.portfolio.document import Portfolio, portfolio_html
from pipeline.reports.render.branding import Branding
from pipeline.reports.render.html import render_html
from pipeline.reports.render.pdf import render_pdf
from pipeline.reports.workbook.tables import WorkbookTables
from tests.homes import TODAY, Case
from tests.reports.fleet import assert_translated, facts_after, job, pages, words

MODELS = ("Relay", "Bent", "Flat", "Wheel", "Drawn", "Faulty", "Sold")
SETTINGS = "[defaults]\nuse_celsius = 40\n[models.Wheel]\nweibayes_shape = 2\n"

said = cache(words)


def lives(scales, shape=2):
    ages = [(-math.log(1 - (i + 0.5) / 12)) ** (1 / shape) for i in range(12)]
    rows = (f"{scale * age:.0f},1,{celsius}" for celsius, scale in scales.items() for age in ages)
    return "\n".join(["time,failed,celsius", *rows])


def demo_file(name, model):
    return files("pipeline.demo").joinpath(name).read_text("utf-8").replace("BP A50", model)


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    case, sold = Case(tmp_path_factory.mktemp("lab")), date(2021, 1, 15)
    case.put("life/Relay.csv", lives({85: 9000, 105: 3000, 125: 1100}))
    case.put("life/Sold.csv", lives({85: 90000, 105: 30000, 125: 11000}))
    case.put("life/Bent.csv", lives({85: 9000, 105: 300, 125: 1100}))
    case.put("life/Flat.csv", lives({85: 900}))
    case.put("life/Wheel.csv", "lower,upper,count\n0,9000,3\n9000,20000,7\n20000,50000,12\n50000,,40")
    case.put("design/Drawn after Relay.csv", demo_file("parts.csv", "Drawn").replace("LCD1", "<b>LCD"))
    case.put("design/Drawn.toml", demo_file("system.toml", "Drawn"))
    runs = [RUN_HEADINGS, *run_rows(np.random.default_rng(1))][:41]
    case.put("design/Drawn runs.csv", "\n".join(",".join(map(str, run)) for run in runs))
    case.put("design/Faulty.csv", "model,reference,family,rate\nFaulty,M1,,2\nFaulty,X1,Wheel part,")
    case.put("design/Sold.csv", "model,reference,module,rate\nSold,M1,pump,0.2\nSold,V1,valve,0.3")
    visits = (f"Sold,N{i}X,{sold + timedelta(40 * i)},{sold},repair,pump" for i in range(1, 41))
    case.put("service/log.csv", "\n".join(["model,serial,received,in_service,status,module", *visits]))
    case.put("sales/sold.csv", f"model,in_service,quantity\nSold,{sold},300")
    case.configure(SETTINGS)
    return case.build()


def first_page(home, model):
    return said(home, model).partition("The records")[0]


def one(home, columns, table, model, where="true"):
    return home.rows(f"select {columns} from results.{table} where model = ? and {where}", model)[0]


def figure(home, study, name, subject=None):
    query = "select value from results.design_figures where (model, study, figure) = ('Drawn', ?, ?)"
    return home.column(f"{query} and subject is not distinct from ? order by position", study, name, subject)[
        -1
    ]


def altered(home, monkeypatch, model, table, **values):
    facts = facts_after(
        home, model, table, ", ".join(f"{name} = {value!r}" for name, value in values.items())
    )
    monkeypatch.setattr("tests.reports.fleet.read_facts", lambda *_: {model: facts})
    return words(home, model)


def test_every_remark_is_translated(home):
    assert_translated(home.db, MODELS)


@pytest.mark.parametrize("model", MODELS)
def test_every_model_gets_a_clean_report_that_names_no_other(home, model):
    text = said(home, model)
    assert not re.search(r"\b(None|nan|inf)\b|\{\w+\}", text)
    assert [name for name in MODELS if re.search(rf"\b{name}\b(?! in)", text)] == [model]


@pytest.mark.parametrize(
    ("model", "code"), [("Sold", "bg"), ("Bent", "ru"), ("Wheel", "ru"), ("Drawn", "bg")]
)
def test_no_english_is_left(home, model, code):
    assert not re.search(r"\b[a-z]{2,} [a-z]{2,} ", said(home, model, code).replace("ground benign", ""))


def test_page_one_of_a_lab_test_gives_life_in_use(home):
    b10, lower, energy = one(
        home, "use_b10, use_b10_lower, activation_energy", "acceleration", "Relay", "method = 'ml'"
    )
    (delta,) = one(home, "informativeness", "lab_tests", "Relay", "test = 1")
    assert (
        f"about {b10 / 8766:.3g} years of use at 40 °C ({math.floor(lower / 87.66) / 100} years"
        in first_page(home, "Relay")
    )
    assert f"Ea, eV {energy:.3g} (" in said(home, "Relay")
    assert f"{delta:.3g}" in said(home, "Relay").partition("What each test adds")[2]


def test_a_doubtful_test_gives_no_life_on_page_one(home):
    assert one(home, "law_rejected", "acceleration", "Bent", "method = 'ml'") == (True,)
    assert "Do not rely on these tests for life in use. " in first_page(home, "Bent")
    assert "B10" not in first_page(home, "Bent")
    assert "life in use. All units ran at one stress level" in first_page(home, "Flat")


def test_a_life_with_useless_limits_is_not_the_finding(home, monkeypatch):
    text = altered(home, monkeypatch, "Relay", "acceleration", use_b10_lower=1)
    assert "records. The tests do not give the life in use. Its limits are too wide" in text


def test_inspection_data_get_turnbulls_curve_and_say_what_does_not_apply(home):
    text, (last,) = said(home, "Wheel"), one(home, "min(reliability)", "turnbull", "Wheel")
    (shape,) = one(home, "shape", "weibull", "Wheel", "method = 'x_on_y_benard'")
    assert "do not apply" in first_page(home, "Wheel")
    assert f"reliability has fallen to {last:.1%}" in text
    assert f"Line, X on Y, Benard's ranks {shape:.3g}" in text
    assert "Interval Weibayes" in text
    assert ("χ²" in text, text.count("Kaplan–Meier")) == (False, 1)


def test_the_design_sections_give_the_warehouses_figures(home):
    rate, reliability = one(home, "rate, design_reliability", "prediction", "Drawn")
    assert f"{reliability:.1%} Predicted from the design {1e6 * rate:.3g}" in first_page(home, "Drawn")
    for shown in (
        f"Design estimate {reliability:.1%}, predicted",
        "Parts over their derating limit Part Module Share of its rating Derating limit R9 board 84.0% 80%",
        f"% {figure(home, 'diagram', 'importance', 'pump'):.3g} ",
        "within the limit of 6 failures",
        f"gain 97 103 {figure(home, 'tolerances', 'mean', 'gain'):.5g}",
        f"3.6 {figure(home, 'stress_strength', 'failure_probability', 'hose'):.2g}",
        f"the task is done is {figure(home, 'cascade', 'success'):.1%}",
        f"1.25 without faults and {figure(home, 'maintenance', 'mean'):.3g}",
        f"the cheapest number of sets is {figure(home, 'cost', 'sets', 'whole'):.0f}",
    ):
        assert shown in said(home, "Drawn")
    assert "&lt;b&gt;LCD" in render_html(job(home, "Drawn"))
    assert "Tolerances" not in said(home, "Sold")


def test_a_bad_row_gives_the_reason_and_no_estimate(home):
    assert "no design estimate. The parts list has rejected rows" in first_page(home, "Faulty")
    assert "design/Faulty.csv, line 3:" in said(home, "Faulty")


def test_page_one_says_where_the_field_contradicts_the_design_and_the_lab(home):
    predicted, observed, ratio = one(
        home, "predicted_rate, observed_rate, ratio", "design_comparison", "Sold", "module = 'pump'"
    )
    (design,) = one(home, "design_reliability", "prediction", "Sold")
    for shown in (
        "The field contradicts the design.",
        f"against {design:.1%} predicted",
        f"pump ×{ratio:.2g}",
        "the field is less reliable",
    ):
        assert shown in first_page(home, "Sold")
    assert f"Design estimate: {design:.1%}, predicted" in said(home, "Sold")
    assert f"pump {1e6 * predicted:.3g} — — {1e6 * observed:.3g}" in said(home, "Sold")


def test_a_doubtful_test_is_not_set_beside_the_field(home, monkeypatch):
    assert "Tested, rated life (95%)" in said(home, "Sold")
    text = altered(home, monkeypatch, "Sold", "acceleration", shapes_differ=True)
    assert not re.search(r"Tested, |Lab beside field|less reliable", text)


@pytest.mark.parametrize(
    ("values", "caution"),
    [({"is_unreliable": True}, "Do not plan by this"), ({"basis": "modules"}, "a law for each module")],
)
def test_page_one_and_the_section_say_what_the_forecast_rests_on(home, monkeypatch, values, caution):
    changes = {"is_unreliable": False} | values
    assert altered(home, monkeypatch, "Sold", "forecast_totals", **changes).count(caution) == 2


def test_they_reach_mail_portfolio_and_workbook(home):
    home.db.begin()
    home.db.execute("create table results.reports (model text, language text, path text, content text)")
    config = Config.model_validate({"recipients": [{"address": "a@maker.test"}]})
    (mailing,) = read_mailings(home.db, config, home.home, TODAY, with_reports=False)
    home.db.rollback()
    briefs = {news.model: news.brief() for news in mailing.news}
    html = portfolio_html(Portfolio(read_facts(home.db, MODELS, FINDING_TABLES), "en", Branding(), "0" * 64))
    for model in ("Relay", "Drawn", "Faulty"):
        assert " ".join(briefs[model].finding.split()) in first_page(home, model)
        assert briefs[model].finding in html
    sheets = {extract.source.name for extract in WorkbookTables(home.db).extracts(["Relay", "Drawn"])}
    assert {"acceleration", "lab_life", "prediction", "design_parts"} <= sheets


@pytest.mark.parametrize(
    ("change", "digests", "models"),
    [
        ("update clean.lab_life set age = age + 1 where model = 'Relay'", news_digests, ["Relay"]),
        ("update results.sources set sha256 = '' where file like '%.toml'", news_digests, ["Drawn"]),
        ("update clean.model_names set spelling = 'runs' where model = 'Flat'", content_digests, ["Drawn"]),
    ],
)
def test_the_digests_follow_the_inputs_and_the_names_to_mask(home, change, digests, models):
    before = digests(home.db)
    home.db.execute(f"begin; {change}")
    after = digests(home.db)
    home.db.rollback()
    assert [model for model in reported_models(home.db) if before[model] != after[model]] == models


def test_a_designs_first_page_stands_alone(home):
    assert pages(render_pdf(job(home, "Drawn")))[1].startswith("Design prediction")
