"""The findings and the sections behind them give the warehouse's figures."""

import math
import re
from datetime import date, timedelta

import pytest

from pipeline.common.bundled import catalogues
from pipeline.common.corrections import CORRECTIONS
from pipeline.reports.charts.axes import ticks
from pipeline.reports.data.facts import Facts
from pipeline.reports.data.queries import FINDING_TABLES, read_facts
from pipeline.reports.render.html import render_html
from pipeline.reports.render.pdf import render_pdf
from pipeline.reports.sections import comparison, nevada, provenance, safety_update
from pipeline.reports.summary import changes, findings
from pipeline.reports.summary.cautions import cautions
from pipeline.reports.summary.key_figures import key_figures
from pipeline.reports.wording.language import Language
from pipeline.reports.wording.view import View
from tests.homes import TODAY, Case
from tests.reports.fleet import facts_after, job, pages, words

BUSY = "Тонометр автоматический плечевой ЖШЩ-9000 Professional PlusX"
EN = Language("en")
FIRST_PAGE_ONLY = '{% with sections = {} %}{% include "bundled/report.html" %}{% endwith %}'
SETTINGS = """
    [defaults]
    required_reliability = 0.97
    required_mtbf_hours = 100_000
    weibayes_shape = 0.5
    repair_cost = 20
    currency = "EUR"
    hidden_hours = 30
    known_hours = 20
    waiting_hours = 2
    repair_hours = 3
    pickup_hours = 25
"""


@pytest.fixture(scope="module")
def busy(tmp_path_factory):
    """Wear-out, a bad lot and a surge, with modules, times and money, all taken as recorded."""
    case = Case(tmp_path_factory.mktemp("busy"))
    sales = ["model,in_service,quantity,lot,region", "Clean,2023-06-10,20,,"]
    visits = ["model,serial,received,returned,in_service,status,module,comment"]
    for month in range(36):
        sold = date(2022 + month // 12, month % 12 + 1, 10)
        sales.append(f"{BUSY},{sold},400,<i>{month},North")
        ages = [int((1200 if month == 7 else 4000) * (i / 400) ** 0.5) for i in range(1, 200)]
        days = [sold + timedelta(age) for age in ages] + [TODAY - timedelta(5 + month % 9)] * 4
        for i, day in enumerate(day for day in days if day < TODAY):
            module = "pump" if i % 3 else "<u>seal"
            visits.append(f"{BUSY},S{month}N{i}X,{day},{day + timedelta(1)},{sold},repair,{module},Ivanova")
    case.put("sales/sold.csv", "\n".join(sales))
    case.put("service/east/log.csv", "\n".join(visits))
    intervals = ("0,9000,3", "9000,20000,7", "20000,50000,12", "50000,,40")
    case.put("life/Inspected.csv", "\n".join(["lower,upper,count", *intervals]))
    case.configure(f"{SETTINGS}    corrections_off = {list(CORRECTIONS)}")
    return case.build()


@pytest.fixture(scope="module")
def text(busy):
    return words(busy, BUSY)


@pytest.fixture(scope="module")
def view(busy):
    return View(job(busy, BUSY).facts, EN)


def one(case, columns, table, where="true"):
    return case.rows(f"select {columns} from results.{table} where model = '{BUSY}' and {where}")[0]


def altered(view, table, **values):
    rows = [{**row, **values} for row in view.facts.rows(table)]
    return View(Facts({**view.facts.tables, table: rows}), EN)


def rechosen(case, table, change, model=BUSY):
    return View(facts_after(case, model, table, change), EN)


def test_page_one_gives_the_verdict_alarms_modules_and_forecast(busy, text):
    first = text.partition("missing or wrong records")[0]
    (bound,) = one(busy, "upper_bound", "verdict", "requirement = 'reliability'")
    observed, expected = one(busy, "observed, expected", "alarms", "kind = 'trend'")
    failures, share = one(busy, "failures, share", "modules", "rank = 1")
    coming, lower, upper = one(busy, "expected, lower, upper", "forecast_totals")
    rising = one(busy, "rise_expected, rise_lower, rise_upper", "forecast_totals")
    for figure in (
        f"97% reliability over 5 years is not met: the data show at most {math.ceil(1000 * bound) / 10}%.",
        f"Failures are rising. {observed} failures since",
        f"the earlier record predicts {expected:.0f}.",
        "Bad lot: <i>7.",
        f"pump {failures:,} {share:.1%}",
        f"First failures {coming:,.0f} ({lower:,} – {upper:,})",
        "Failures if the rise lasts {:,.0f} ({:,} – {:,})".format(*rising),
        "of which there is an alarm, can pass for a change with age",
    ):
        assert figure in first


def test_the_changes_are_against_last_month(busy, view, text):
    rate, failures = one(busy, "annual_failure_rate, failures", "previous_month")
    assert f"▲ {100 * (view.exponential['annual_failure_rate'] - rate):.2g} points on last month" in text
    assert f"+{view.model['failures'] - failures} on last month" in text
    assert text.count("points on last month") == 2  # The modules' bound has no earlier value.


def test_another_population_gives_no_change(busy, monkeypatch):
    facts = rechosen(busy, "previous_month", "population = 'service_log'").facts
    monkeypatch.setattr("tests.reports.fleet.read_facts", lambda *_: {BUSY: facts})
    assert "last month" not in words(busy, BUSY)


def test_the_sections_give_the_warehouses_figures(busy, text):
    (availability,) = one(busy, "availability", "availability", "view = 'user'")
    (followed,) = one(busy, "followed", "repeat_repairs")
    (closed,) = one(busy, "closed", "turnaround")
    (scale,) = one(busy, "scale", "bayes_weibull", "variant = 'suspensions'")
    failures, rate = one(busy, "failures, rate", "safety_update", "period = 4 and name = 'pump'")
    for figure in (
        f"a unit works {EN.percent(availability)} of the time, and a failure costs 80 hours",
        f"0 {followed:,} 0 0%",
        f"east {closed:,} 1 1",
        f"to {scale / 8766:.3g} years",
        f"{failures:,} ({100 * rate:.3g})",
        "a repair is not automatically an incident",
        "The denominator of each rate is the unit-years",
    ):
        assert figure in text
    assert "<u>seal" in text
    assert not re.search(r"\b(None|nan|inf|Ivanova|Clean)\b|\{\w+\}", text)


def test_the_nevada_excerpt_adds_up_to_the_model(busy, view):
    rows = [[int(c.replace(",", "") or 0) for c in row[1:]] for row in nevada.build(view)["table"].rows]
    units, *_, latest, failures = map(sum, zip(*rows, strict=True))
    assert (units, failures) == (view.model["units"], view.model["failures"])
    assert (latest,) == one(busy, "sum(failures)", "nevada", "return_month = '2025-06-01'")


def test_regions_show_no_zeros_when_no_failure_can_be_placed(view):
    unknown = {"failures": None, "rate": None}
    rows = [row | unknown if row["name"] == "North" else row for row in view.facts.rows("safety_update")]
    table = safety_update.build(View(Facts({**view.facts.tables, "safety_update": rows}), EN))["table"]
    assert not any(row[0].startswith("Failures by region") for row in table.rows)


def test_a_refuted_weibayes_shape_is_named_and_left_out_of_the_range(view):
    span, *_, refuted = comparison.build(view)["findings"]
    assert view.reliability(view.facts.last("weibull", method="weibayes"), "warranty").value not in span
    assert "Weibayes takes the shape as 0.5, outside this model's own limits" in refuted


def test_a_rough_forecast_gives_its_limits_alone(busy, monkeypatch):
    facts = rechosen(busy, "forecast_totals", "is_rough = true, expected = 777, cost = 777").facts
    monkeypatch.setattr("tests.reports.fleet.read_facts", lambda *_: {BUSY: facts})
    assert not re.search(r"(First failures|EUR) 777", words(busy, BUSY))


def test_a_bound_never_rounds_onto_the_requirement(view):
    row = findings.verdicts(view)[0] | {"upper_bound": 0.96999}
    assert "at most 96.999%" in findings.verdict_sentence(view, row)


def test_findings_need_only_their_own_tables(busy, view):
    light = View(read_facts(busy.db, [BUSY], FINDING_TABLES)[BUSY], EN)
    assert findings.verdict_lines(light) == findings.verdict_lines(view)
    assert findings.pattern_sentences(light) == findings.pattern_sentences(view)


def test_a_thin_model_gathers_what_is_left_out(busy):
    text = words(busy, "Clean")
    assert text.count("No unit has failed yet.") == 1
    (hours,) = busy.rows("select exposure_needed from results.verdict where model = 'Clean' order by 1 desc")[
        0
    ]
    assert f"takes a further {EN.number(hours / 8766, rounding='up')} unit-years without a failure" in text
    assert "each holds with 97.5% confidence. The lower bound on the MTBF holds with 90%." in text


def test_inspection_data_get_a_report_without_an_exposure(busy):
    text = words(busy, "Inspected")
    assert "The fitted shape is" in text
    assert not re.search(r"\b(None|nan|inf)\b|nothing can be estimated", text)


@pytest.mark.parametrize("code", ["bg", "ru"])
def test_no_english_is_left(busy, code):
    assert not re.search(r"\b[a-z]{2,} [a-z]{2,} ", words(busy, BUSY, code))


@pytest.mark.parametrize("code", catalogues())
def test_no_translation_merges_two_columns(busy, code):
    """A table's columns are keyed by their headings."""
    english, translated = (render_html(job(busy, BUSY, each)).count("<th") for each in ("en", code))
    assert translated == english


def test_the_fullest_first_page_is_one_page_with_its_chart(busy):
    nothing_behind = {"report.html": FIRST_PAGE_ONLY}
    (first,) = pages(render_pdf(job(busy, BUSY, "ru", overrides=nothing_behind)))
    assert "Ещё сигналов" in first
    assert "Возраст, годы" in first


def test_ticks_are_round_and_inside():
    assert ticks(0.99991, 1) == [0.99992, 0.99994, 0.99996, 0.99998, 1]
    assert ticks(0, 2.1, finest=1) == [0, 1, 2]


def test_a_shapes_limit_never_rounds_onto_1(view):
    row = {"shape": 1.078, "shape_lower": 1.0027, "shape_upper": 1.157}
    assert view.figure(row, "shape", view.shape).limits == "1.002 – 1.16"


def test_under_wear_out_the_third_tile_is_the_verdicts_own_bound(busy):
    (bound,) = one(busy, "lower_bound", "verdict", "requirement = 'reliability'")
    sound = rechosen(busy, "module_product", "is_in_doubt = false")
    tile = key_figures(sound)[2]
    assert (tile.figure.value, tile.is_unreliable) == (EN.percent(bound, "down"), False)
    assert tile.basis.endswith("Weibull, by module")
    assert not any("rely" in line for line in cautions(sound))
    assert key_figures(rechosen(busy, "module_product", "is_in_doubt = true"))[2].is_unreliable


def test_a_bound_that_rests_on_the_design_gives_the_datas_own(busy):
    change = "lower_bound = 0.919, exponential_bound = 0.6019, rests_on_design = true"
    clean = rechosen(busy, "monthly_bound", change, "Clean")
    clean = altered(clean, "model", design_reliability=0.95, design_source="configured")
    first, _, third = key_figures(clean)
    assert first.basis.startswith("One end of two-sided 95% limits")
    assert third.figure.limits == "mostly the design estimate; the data alone show 60.1%"


@pytest.mark.parametrize(
    ("rate", "told"), [(0.02, "As last month"), (0.0001, "▼ 0.004 points on last month")]
)
def test_a_change_too_small_to_matter_is_none(view, rate, told):
    assert changes.change(view, {"value": rate, "previous_value": rate + 4e-5}) == told


def test_provenance_lists_design_and_lab_files_however_small(view):
    kinds = ["service"] * 14 + ["design", "life"]
    rows = [{"kind": kind, "used": 99 - i, "rejected": 0} for i, kind in enumerate(kinds)]
    section = provenance.build(View(Facts({**view.facts.tables, "sources": rows}), EN))
    assert section["sources"] == rows[:12] + rows[14:]


def test_a_heading_stays_with_its_chart_and_months_stay_apart(busy, view):
    page = render_html(job(busy, BUSY))
    assert re.search(r'<h2>Forecast</h2>((?!</div>).)*<div class="chart">', page, re.DOTALL)
    assert nevada.build(view)["table"].head[-2] == "Jun\n2025"
