"""Page 1 of a model that has only accelerated tests or a design."""

from collections.abc import Callable
from functools import partial

from pipeline.reports.charts.design import predicted_curve
from pipeline.reports.charts.lab import probability_plot, reliability_in_use
from pipeline.reports.charts.plot import Chart
from pipeline.reports.sections.prediction import module_rates
from pipeline.reports.summary import lab_design
from pipeline.reports.summary.lab import Lab
from pipeline.reports.wording import design
from pipeline.reports.wording.pieces import NOTHING, Context, Grid
from pipeline.reports.wording.view import View

Trend = tuple[str, Callable[[float], Chart]]
"""A chart's title, and how to draw it at a height."""

_ROWS = 5
_MOST_TESTS = 8


def build(view: View) -> tuple[Context, Trend | None]:
    finding, *lead = lab_design.sentences(view)
    lab = Lab(view)
    own, trend = _of_lab(lab) if lab.fit else _of_design(view)
    return {"finding": finding, "lead": lead, "figures": lab_design.key_figures(view), **own}, trend


def _of_lab(lab: Lab) -> tuple[Context, Trend | None]:
    view, fit = lab.view, lab.fit
    _, language = view.language.gettext, view.language
    totals = {_("Tests"): "tests", _("Units"): "units", _("Failures"): "failures"}
    rows = [
        (
            lab.conditions(test),
            language.count(test["units"]),
            language.count(test["failures"]),
            language.amount(test["oldest_age"], fit["unit"], digits=4),
        )
        for test in lab.tests
    ]
    table = Grid((_("Conditions"), _("Units"), _("Failures"), _("Oldest unit")), rows)
    trend: Trend | None = None
    if lab.has_life_in_use:
        trend = _("Reliability in use, by the accelerated tests"), partial(reliability_in_use, lab)
    elif view.facts.rows("lab_points"):
        trend = _("Failures in the tests, on Weibull axes"), partial(probability_plot, lab)
    return {
        "totals": [(label, language.count(fit[name]), "") for label, name in totals.items()],
        "listing": (_("What was tested"), table) if len(rows) <= _MOST_TESTS else None,
    }, trend


def _of_design(view: View) -> tuple[Context, Trend | None]:
    _, language, row = view.language.gettext, view.language, design.prediction(view)
    context: Context = {}
    if row["rate"] is not None:
        totals = {
            _("Parts"): language.count(row["parts"]),
            _("Rows over their derating limit"): language.count(row["over_derating"]),
            _("Environment"): row["environment"] or NOTHING,
            _("Ambient temperature, °C"): NOTHING if row["celsius"] is None else view.number(row["celsius"]),
        }
        context["totals"] = [(label, value, "") for label, value in totals.items()]
        context["listing"] = _("What is predicted to fail most"), module_rates(view, _ROWS)
    has_curve = row["reliability"] is not None
    return context, (_("Predicted reliability by age"), partial(predicted_curve, view)) if has_curve else None
