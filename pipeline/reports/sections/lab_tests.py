"""Each accelerated test by itself, and whether one shape suits them all."""

from pipeline.reports.charts.axes import unit_name
from pipeline.reports.charts.lab import probability_plot
from pipeline.reports.charts.plot import SERIES
from pipeline.reports.summary.lab import Lab
from pipeline.reports.wording.pieces import Context, Grid
from pipeline.reports.wording.view import View


def build(view: View) -> Context | None:
    _, language, lab = view.language.gettext, view.language, Lab(view)
    # Without failures, page 1 of a model that has only tests says it all.
    if not lab.fit or not (view.is_field or lab.fit["failures"]):
        return None
    unit = unit_name(view, lab.fit["unit"])
    rows = [
        (
            lab.conditions(test),
            language.count(test["units"]),
            language.count(test["failures"]),
            view.figure(test, "shape", view.shape),
            view.figure(test, "scale", view.number),
            view.figure(test, "parallel_scale", view.number),
        )
        for test in lab.tests
    ]
    head = (
        _("Test ({level} limits)", level=view.level),
        _("Units"),
        _("Failures"),
        _("Own shape β"),
        _("Own scale η, {unit}", unit=unit),
        _("Scale at the common shape, {unit}", unit=unit),
    )
    table = Grid(head, rows) if len(rows) > 1 else Grid(head[:-1], [rows[0][:-1]])
    unfitted = (test for test in lab.tests if test["failures"] and test["status"] != "ok")
    notes = [f"{lab.conditions(test)}. {view.status(test)}" for test in unfitted]
    plotted = {point["test"] for point in view.facts.rows("lab_points")}
    if len(plotted) > len(SERIES):
        notes.append(_("The chart shows the first {count} tests with failures.", count=len(SERIES)))
    is_on_page_one = not view.is_field and not lab.has_life_in_use
    return {
        "title": _("Accelerated tests"),
        "findings": _findings(lab),
        "chart": probability_plot(lab, 62) if plotted and not is_on_page_one else None,
        "table": table.without_empty_columns(),
        "notes": notes,
    }


def _findings(lab: Lab) -> list[str]:
    view, fit = lab.view, lab.fit
    _ = view.language.gettext
    findings = [] if fit["status"] == "ok" else [view.status(fit)]
    if (p := fit["common_shape_p_value"]) is not None:
        findings.append(
            _("The data reject one shape for all tests ({p}).", p=view.p_stated(p))
            if fit["shapes_differ"]
            else _("The data do not reject one shape for all tests ({p}).", p=view.p_stated(p))
        )
    elif fit["status"] == "ok":
        findings.append(_("Too few tests have a fit of their own for the shapes to be compared."))
    if len(lab.tests) > 1 and (shape := next(filter(None, (t["parallel_shape"] for t in lab.tests)), None)):
        findings.append(_("The parallel lines have the shape {shape}.", shape=view.number(shape)))
    return findings
