"""The lower bound on reliability over the rated life."""

from pipeline.reports.charts.by_month import bound_months, bound_trend, has_bound_trend
from pipeline.reports.summary.cautions import bound_cautions
from pipeline.reports.summary.key_figures import bound
from pipeline.reports.wording.pieces import NOTHING, Context, Grid, LeftOut, spread
from pipeline.reports.wording.view import View

_ROWS = 4


def build(view: View) -> Context | LeftOut:
    _, language = view.language.gettext, view.language
    title, latest = _("Lower bound on reliability"), view.facts.last("monthly_bound")
    if not latest or latest["exponential_bound"] is None:
        return LeftOut(title, view.status(latest or view.exponential))
    months, is_joined = bound_months(view), latest["lower_bound"] is not None
    headline = bound(view, latest["lower_bound" if is_joined else "exponential_bound"])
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
    findings += bound_cautions(view)
    notes = [] if is_joined else [view.status(latest)]
    if len({row["population"] for row in months}) > 1:
        notes.append(_("Months before the first sale on record describe only the units that came in."))
    rows = [
        (
            language.month(row["month"]) if row["month"] else NOTHING,
            view.age(row["exposure"]),
            language.count(row["failures"]),
            bound(view, row["lower_bound"]),
            bound(view, row["exponential_bound"]),
        )
        for row in spread(months, _ROWS)
    ]
    head = (_("Month"), _("Total time in service"), _("Failures"), _("NDG"), _("From the data alone"))
    return {
        "title": title,
        "findings": findings,
        "chart": bound_trend(view, 42) if has_bound_trend(view) else None,
        "table": Grid(head, rows).without_empty_columns(),
        "notes": notes,
    }
