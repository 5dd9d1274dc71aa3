"""Show the Kaplan–Meier curve."""

from pipeline.reports.charts.by_age import reliability_curve
from pipeline.reports.data.facts import Row
from pipeline.reports.sections.common import Context, LeftOut, lacking, section, withheld
from pipeline.reports.wording.pieces import Columns, Figure, Grid, spread
from pipeline.reports.wording.view import View

_ROWS = 5


def build(view: View) -> Context | LeftOut | None:
    if view.is_inspected:
        return None
    _, language, summary = view.language.gettext, view.language, view.kaplan_meier
    title, steps = _("Reliability by age"), view.facts.rows("kaplan_meier")
    if not steps:
        needs = _("It needs at least one failure at a known age.")
        why = needs if summary["status"] == "ok" else view.status(summary)
        return LeftOut(title, lacking(view, failures=True) or why)
    if why := withheld(view, "rated_reliability"):
        return LeftOut(title, why)
    findings = [
        _(
            "By the last failure ({age}) reliability has fallen to {share}; "
            "units still at risk then: {count}.",
            age=view.age(steps[-1]["age"]),
            share=language.percent(steps[-1]["reliability"]),
            count=language.count(steps[-1]["at_risk"]),
        )
    ]
    if summary["status"] != "ok":
        findings.append(view.status(summary))
    elif summary["b10"] is None:
        findings.append(_("The curve does not reach 10% failed."))
    else:
        findings.append(_("Age at 10% failed: {age}.", age=view.age(summary["b10"])))
    if summary["median"] is not None:
        findings.append(_("Median life: {age}.", age=view.age(summary["median"])))

    def share(step: Row) -> Figure:
        return view.estimate(step["reliability"], step["lower"], step["upper"], language.percent)

    columns: Columns[Row] = {
        _("Age at failure"): lambda step: view.age(step["age"]),
        _("Units at risk"): lambda step: language.count(step["at_risk"]),
        _("Reliability ({level} limits)", level=view.level): share,
    }
    table = Grid.of(spread(steps, _ROWS), columns)
    return section(title, findings, table, view.notes(summary), chart=reliability_curve(view, 56))
