"""The Kaplan–Meier curve."""

from pipeline.reports.charts.by_age import reliability_curve
from pipeline.reports.wording.needs import lacking
from pipeline.reports.wording.pieces import Context, Grid, LeftOut, spread
from pipeline.reports.wording.view import View

_ROWS = 5


def build(view: View) -> Context | LeftOut | None:
    if view.is_inspected:
        return None
    _, language, summary = view.language.gettext, view.language, view.kaplan_meier
    title, steps = _("Reliability by age"), view.facts.rows("kaplan_meier")
    if not steps:
        why = (
            view.status(summary)
            if summary["status"] != "ok"
            else _("It needs at least one failure at a known age.")
        )
        return LeftOut(title, lacking(view, failures=True) or why)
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
    rows = []
    for step in spread(steps, _ROWS):
        limits = {"r": step["reliability"], "r_lower": step["lower"], "r_upper": step["upper"]}
        rows.append(
            (
                view.age(step["age"]),
                language.count(step["at_risk"]),
                view.figure(limits, "r", language.percent),
            )
        )
    return {
        "title": title,
        "findings": findings,
        "chart": reliability_curve(view, 56),
        "table": Grid(
            (_("Age at failure"), _("Units at risk"), _("Reliability ({level} limits)", level=view.level)),
            rows,
        ),
        "notes": view.notes(summary),
    }
