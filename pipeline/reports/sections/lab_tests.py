"""Show each accelerated test by itself, and whether one shape suits them all."""

from pipeline.reports.charts.axes import unit_name
from pipeline.reports.charts.lab import probability_plot
from pipeline.reports.charts.plot import SERIES
from pipeline.reports.data.facts import Row
from pipeline.reports.sections.common import Context, section
from pipeline.reports.summary.lab import Lab
from pipeline.reports.wording.pieces import Columns, Grid
from pipeline.reports.wording.view import View


def build(view: View) -> Context | None:
    _, language, lab = view.language.gettext, view.language, Lab(view)
    # Without failures, page 1 of a model that has only tests says it all.
    if not lab.fit or not (view.is_field or lab.fit["failures"]):
        return None
    unit = unit_name(view, lab.fit["unit"])
    columns: Columns[Row] = {
        _("Test ({level} limits)", level=view.level): lab.conditions,
        _("Units"): lambda test: language.count(test["units"]),
        _("Failures"): lambda test: language.count(test["failures"]),
        _("Own shape β"): view.column("shape", view.shape),
        _("Own scale η, {unit}", unit=unit): view.column("scale", view.number),
    }
    if len(lab.tests) > 1:
        heading = _("Scale at the common shape, {unit}", unit=unit)
        columns[heading] = lambda test: view.figure(test, "parallel_scale", view.number)
    notes = view.reasons((lab.conditions(test), test) for test in lab.tests if test["failures"])
    plotted = {point["test"] for point in view.facts.rows("lab_points")}
    if len(plotted) > len(SERIES):
        notes.append(_("The chart shows the first {count} tests with failures.", count=len(SERIES)))
    is_on_page_one = not view.is_field and not lab.has_life_in_use
    chart = probability_plot(lab, 62) if plotted and not is_on_page_one else None
    table = Grid.of(lab.tests, columns).without_empty_columns()
    return section(_("Accelerated tests"), _findings(lab), table, notes, chart)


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
