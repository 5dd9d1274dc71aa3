"""Show Turnbull's curve, which inspection data have in place of Kaplan–Meier's."""

from pipeline.reports.charts.by_age import turnbull_curve
from pipeline.reports.data.facts import Row
from pipeline.reports.sections.common import Context, LeftOut, section
from pipeline.reports.wording.pieces import Columns, Grid, spread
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
    columns: Columns[Row] = {
        _("Span of age"): lambda step: " – ".join(dict.fromkeys(map(view.age, (step["start"], step["age"])))),
        _("Share that fails in it"): lambda step: language.percent(step["mass"]),
        _("Reliability at its end"): lambda step: language.percent(step["reliability"]),
    }
    return section(title, [finding], Grid.of(spread(steps, _ROWS), columns), chart=turnbull_curve(view, 48))
