"""Show the lower bound on reliability over the rated life."""

from pipeline.common.figures import LEAST_TELLING
from pipeline.reports.charts.by_month import bound_months, bound_trend, has_bound_trend
from pipeline.reports.data.facts import Row
from pipeline.reports.sections.common import (
    Context,
    LeftOut,
    corrected_mark,
    of_all_generations,
    section,
    withheld,
)
from pipeline.reports.summary.cautions import bound_cautions
from pipeline.reports.wording.pieces import NOTHING, Columns, Figure, Grid, or_dash, spread
from pipeline.reports.wording.view import View

_ROWS = 4


def bound(view: View, row: Row, name: str) -> Figure:
    if (value := row[name]) is None:
        return Figure()
    if value < LEAST_TELLING and not view.model["failures"]:
        return view.too_early
    marks = view.far_mark(view.model["rated_life"]) + (
        corrected_mark(view) if name.startswith("corrected") else view.constant_mark
    )
    return Figure(view.fitted_share(value, "down"), marks=marks)


def build(view: View) -> Context | LeftOut:
    _, language = view.language.gettext, view.language
    title, latest = _("Lower bound on reliability"), view.facts.last("monthly_bound")
    if not latest or latest["exponential_bound"] is None:
        return LeftOut(title, view.status(latest or view.exponential))
    if why := withheld(view, "rated_life_bound"):
        return LeftOut(title, why)
    months, is_joined = bound_months(view), latest["lower_bound"] is not None
    name = "lower_bound" if is_joined else "exponential_bound"
    headline = bound(view, latest, name)
    if headline == view.too_early:
        return LeftOut(title, _("It needs more time in service."))
    findings = [
        _(
            "With {level} confidence, at least {share} of units last the rated life ({age}), "
            "if the failure rate is constant.",
            level=view.bound_level,
            share=headline.value + headline.marks,
            age=view.key_age("rated_life"),
        )
    ]
    if view.flaws and (corrected := bound(view, latest, f"corrected_{name}")).value != NOTHING:
        findings.append(_("Corrected, it is {value}.", value=corrected.value + corrected.marks))
    findings += bound_cautions(view, bool(view.constant_mark or corrected_mark(view)))
    notes = [] if is_joined else [view.status(latest)]
    if len({row["population"] for row in months}) > 1:
        notes.append(_("Months before the first sale on record describe only the units that came in."))
    columns: Columns[Row] = {
        _("Month"): lambda row: or_dash(language.month, row["month"]),
        _("Total time in service"): lambda row: view.age(row["exposure"]),
        _("Failures"): lambda row: language.count(row["failures"]),
        _("NDG"): lambda row: bound(view, row, "lower_bound"),
        _("From the data alone"): lambda row: bound(view, row, "exponential_bound"),
    }
    if view.flaws:
        columns[_("NDG, corrected")] = lambda row: bound(view, row, "corrected_lower_bound")
        columns[_("Data alone, corrected")] = lambda row: bound(view, row, "corrected_exponential_bound")
        notes += of_all_generations(view)
    table = Grid.of(spread(months, _ROWS), columns).without_empty_columns()
    return section(title, findings, table, notes, bound_trend(view, 42) if has_bound_trend(view) else None)
