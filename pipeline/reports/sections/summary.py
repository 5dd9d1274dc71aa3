"""Page 1."""

from pipeline.reports import headline
from pipeline.reports.charts.by_age import reliability_curve
from pipeline.reports.charts.by_month import bound_trend, has_bound_trend, rate_months, rate_trend
from pipeline.reports.charts.canvas import chart
from pipeline.reports.data_warnings import data_warnings
from pipeline.reports.view import Context, View

_CHART_MM = 68
_TIGHT_CHART_MM = 50
_WARNINGS_SHOWN = 2


def build(view: View, *, is_tight: bool) -> Context:
    figures, warnings = headline.key_figures(view), data_warnings(view)
    return {
        "finding": headline.finding(view),
        "pattern": headline.pattern(view),
        "cautions": headline.cautions(view),
        "figures": figures,
        "marks": "".join(each.figure.marks for each in figures),
        "exposure": view.age(view.model["exposure"]),
        "oldest": view.age(view.model["oldest_age"]),
        "quality": view.facts.last("data_quality"),
        "warnings": warnings[:_WARNINGS_SHOWN],
        "more_warnings": len(warnings[_WARNINGS_SHOWN:]),
        "is_tight": is_tight,
        **_trend(view, _TIGHT_CHART_MM if is_tight else _CHART_MM),
    }


def _trend(view: View, height_mm: float) -> Context:
    """The rate by month; without failures the bound by month; without months the curve by age."""
    _ = view.language.gettext
    if len(rate_months(view)) > 1:
        title, draw = _("Failure rate, as known at the end of each month"), rate_trend
    elif has_bound_trend(view):
        title, draw = _("Lower bound, month by month"), bound_trend
    elif view.facts.rows("kaplan_meier"):
        title, draw = _("Reliability by age"), reliability_curve
    else:
        return {"chart": None}
    return {"chart_title": title, "chart": chart(draw, view, height_mm)}
