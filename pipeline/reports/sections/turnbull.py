"""Turnbull's curve, which inspection data have in place of Kaplan–Meier's."""

from pipeline.reports.charts.by_age import turnbull_curve
from pipeline.reports.wording.pieces import Context, Grid, LeftOut, spread
from pipeline.reports.wording.view import View

_ROWS = 8


def build(view: View) -> Context | LeftOut | None:
    _, language, steps = view.language.gettext, view.language, view.facts.rows("turnbull", status="ok")
    title = _("Reliability by age")
    if not view.is_inspected:
        return None
    if not steps:
        return LeftOut(title, view.status(view.facts.last("turnbull")))
    finding = _(
        "By {age} reliability has fallen to {share}.",
        age=view.age(steps[-1]["age"]),
        share=language.percent(steps[-1]["reliability"]),
    )
    rows = [
        (
            " – ".join(dict.fromkeys(view.age(step[end]) for end in ("start", "age"))),
            language.percent(step["mass"]),
            language.percent(step["reliability"]),
        )
        for step in spread(steps, _ROWS)
    ]
    head = (_("Span of age"), _("Share that fails in it"), _("Reliability at its end"))
    return {
        "title": title,
        "findings": [finding],
        "chart": turnbull_curve(view, 48),
        "table": Grid(head, rows),
    }
