"""Page 1."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from pipeline.reports.charts import by_month
from pipeline.reports.charts.by_age import reliability_curve, turnbull_curve
from pipeline.reports.charts.plot import Chart
from pipeline.reports.sections import bench_summary
from pipeline.reports.sections.modules import failed_modules
from pipeline.reports.summary import findings, headline, lab_design, outlook
from pipeline.reports.summary.cautions import cautions
from pipeline.reports.summary.changes import count_change
from pipeline.reports.summary.contradiction import contradiction
from pipeline.reports.summary.key_figures import key_figures
from pipeline.reports.wording.data_warnings import data_warnings
from pipeline.reports.wording.names import module_name, shortened
from pipeline.reports.wording.pieces import Context
from pipeline.reports.wording.view import View

_MODULES_SHOWN = 3
_LONGEST_NAME = 18


class Fit(NamedTuple):
    """How page 1 is made to fill one page."""

    chart_mm: float = 50
    """No chart is drawn at 0."""
    is_tight: bool = False


def build(view: View, fit: Fit) -> Context:
    own, trend = _of_field(view, fit) if view.is_field else bench_summary.build(view)
    warnings, most_warnings = data_warnings(view), 1 if fit.is_tight else 2
    return {
        **dict.fromkeys(("contradiction", "alarms", "totals", "listing", "modules", "forecast")),
        "cautions": [],
        "marks": "",
        **own,
        "level": view.level,
        "quality": view.facts.last("data_quality"),
        "problems": view.facts.last("design_problems").get("problems"),
        "warnings": warnings[:most_warnings],
        "more_warnings": len(warnings[most_warnings:]),
        "is_tight": fit.is_tight,
        "chart_title": trend and trend[0],
        "chart": trend[1](fit.chart_mm) if trend and fit.chart_mm else None,
    }


def _of_field(view: View, fit: Fit) -> tuple[Context, bench_summary.Trend | None]:
    language, figures = view.language, key_figures(view)
    alarms, forecast = findings.alarms(view), outlook.totals(view)
    sentences = findings.verdict_lines(view)
    # The first tile gives the same figure, so the finding can give way to a verdict.
    if not (sentences and fit.is_tight):
        sentences.append(headline.finding(view))
    most_alarms = 2 if fit.is_tight else 3
    shown = [each.figure for each in figures] + [figure for _label, figure, _covered in forecast]
    trend = _trend(view)
    return {
        "finding": sentences[0],
        "contradiction": contradiction(view),
        "lead": [*sentences[1:], *findings.pattern_sentences(view)],
        "cautions": cautions(view) + lab_design.beside_field(view),
        "alarms": [
            (findings.alarm_title(view, row), findings.alarm_sentence(view, row))
            for row in alarms[:most_alarms]
        ],
        "more_alarms": len(alarms[most_alarms:]),
        "figures": figures,
        "marks": "".join(figure.marks for figure in shown),
        "totals": _totals(view),
        "modules": [
            (
                shortened(module_name(view, row["module"]), _LONGEST_NAME),
                language.count(row["failures"]),
                language.percent(row["share"]),
            )
            for row in failed_modules(view)[:_MODULES_SHOWN]
        ],
        "forecast": forecast,
        "forecast_cautions": outlook.forecast_cautions(view),
    }, trend and (trend[0], partial(trend[1], view))


def _totals(view: View) -> list[tuple[str, str, str]]:
    """Each with its label and its change."""
    _, count, model = view.language.gettext, view.language.count, view.model
    return [
        (_("Units"), count(model["units"]), count_change(view, "units")),
        (_("Failures"), count(model["failures"]), count_change(view, "failures")),
        (_("Found at inspections"), count(model["interval_failures"]), "")
        if view.is_inspected
        else (_("Total time in service"), view.exposure, ""),
        (_("Oldest unit"), view.age(model["oldest_age"]), ""),
    ]


def _trend(view: View) -> tuple[str, Callable[[View, float], Chart]] | None:
    """What bears on the finding. A rate that changes with age can't be held against a reliability."""
    _, verdicts = view.language.gettext, findings.verdicts(view)
    if view.facts.rows("turnbull", status="ok"):
        return _("Reliability by age"), turnbull_curve
    has_curve, has_months = bool(view.facts.rows("kaplan_meier")), len(by_month.rate_months(view)) > 1
    target = view.facts.last("verdict", status="ok", requirement="reliability", is_extrapolated=False)
    if has_curve and target and (target["rate_change"] or not has_months):
        draw = partial(reliability_curve, required=target["required"])
        return _("Reliability by age, against the requirement"), draw
    if not verdicts and view.facts.rows("alarms", kind="trend") and view.facts.rows("forecast"):
        return _("Failures by month, and the forecast"), by_month.returns_and_forecast
    if has_months:
        return _("Failure rate, as known at the end of each month"), by_month.rate_trend
    if by_month.has_bound_trend(view):
        return _("Lower bound, month by month"), by_month.bound_trend
    return (_("Reliability by age"), reliability_curve) if has_curve else None
