"""A home's templates can go on using the variables and attributes that a release has offered.

The lists only grow. Names of templates, blocks and macros are in `tests/test_public_surface.py`.
"""

import pytest

from pipeline.reports.portfolio.document import Portfolio, portfolio_html
from pipeline.reports.render.branding import Branding
from pipeline.reports.render.templates import environment
from pipeline.reports.summary.key_figures import KeyFigure
from pipeline.reports.wording.language import Language
from pipeline.reports.wording.pieces import Figure
from tests.reports.fleet import job, words
from tests.reports.test_lab_and_design import home  # noqa: F401
from tests.reports.test_portfolio import like
from tests.reports.test_sections import BUSY, busy  # noqa: F401

SHARED = "language _ ngettext company logo version digest"
REPORT = {
    "": f"{SHARED} model facts summary sections left_out",
    "language": "code gettext ngettext count number percent level date month amount duration",
    "facts": "tables rows last",
    "left_out[0]": "title why",
    "summary": "finding contradiction lead cautions alarms more_alarms figures marks totals modules listing "
    "forecast forecast_cautions level quality problems warnings more_warnings is_tight chart chart_title",
    "summary.figures[0]": "title figure basis change is_unreliable is_disowned",
    "summary.figures[0].figure": "value limits marks",
    "summary.chart": "picture height x_title y_title legend",
    "sections.weibull": "title findings chart table notes",
    "sections.weibull.table": "head rows marks widths",
    "sections.acceleration": "stresses charts tests",
    "sections.prediction": "problems more_problems largest over more_over",
    "sections.safety_update": "has_rate",
    "sections.data_quality": "counts warnings",
    "sections.assumptions": "title",
    "sections.provenance": "settings sources more_sources",
}
PORTFOLIO = {
    "": f"{SHARED} models groups urgent cut_off",
    "groups[0]": "population entries ticks place",
    "urgent[0]": "model brief rate rate_figure level is_missed",
    "urgent[0].rate": "value lower upper",
    "urgent[0].brief": "population cut_off units failures rejected_rows finding alarms verdicts cautions "
    "figures forecast marks",
    "urgent[0].brief.alarms[0]": "kind subject title evidence",
    "urgent[0].brief.verdicts[0]": "outcome word sentence",
}


def listing_undefined(promised):
    """Return a template that prints those of the promised names that are not defined."""
    paths = (f"{owner}.{name}".lstrip(".") for owner, names in promised.items() for name in names.split())
    return "".join(f"{{% if {path} is undefined %}}{path} {{% endif %}}" for path in paths)


@pytest.mark.parametrize(
    ("fixture", "model", "promised"),
    [
        ("home", "Sold", REPORT),
        ("home", "Drawn", {"sections.tolerances": "parts"}),
        ("busy", BUSY, {"sections.availability": "times curve"}),
    ],
    ids=["field", "design", "service"],
)
def test_a_report_keeps_its_names(request, fixture, model, promised):
    overrides = {"report.html": listing_undefined(promised | {"model": "never_offered"})}
    assert words(request.getfixturevalue(fixture), model, overrides=overrides) == "model.never_offered"


def test_the_portfolio_keeps_its_names(case):
    facts = {"Worn": like(job(case, "Worn").facts, 0.1, alarm=True, missed=True)}
    branding = Branding(overrides={"portfolio.html": listing_undefined(PORTFOLIO)})
    assert portfolio_html(Portfolio(facts, "en", branding, "0" * 64)) == ""


def test_a_homes_template_may_still_say_disowned():
    page = environment(Language("en"), {}).from_string(
        '{% from "parts.html" import tiles %}{{ each.is_disowned }} {{ tiles([each]) }}'
    )
    shown = page.render(each=KeyFigure("Bound", Figure("90%"), "", is_unreliable=True))
    assert shown.startswith("True")
    assert 'class="unreliable disowned"' in shown
