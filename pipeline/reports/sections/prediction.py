"""Show the part-stress prediction by module and by part, or why there is none."""

from pipeline.reports.data.facts import Row
from pipeline.reports.data.lab_design_queries import MOST_PARTS
from pipeline.reports.sections.common import Context, more_in_workbook, section
from pipeline.reports.wording import design
from pipeline.reports.wording.names import module_name, shortened
from pipeline.reports.wording.pieces import MOST_MODULES, Columns, Grid
from pipeline.reports.wording.studies import Study
from pipeline.reports.wording.view import View

_LONGEST_REFERENCE = 40


def build(view: View) -> Context | None:
    _, language, row = view.language.gettext, view.language, view.prediction
    if not row:
        return None
    title, problems = _("Design prediction"), view.facts.rows("design_problems")
    findings = design.prediction_findings(view)
    if estimate := design.design_estimate(view):
        findings.append(_("Design estimate") + f": {estimate}.")
    own: Context = {
        "problems": [(_place(view, problem), problem["reason"]) for problem in problems],
        "more_problems": problems[0]["problems"] - len(problems) if problems else 0,
    }
    if row["rate"] is None:
        return section(title, findings, **own)
    findings.append(
        _(
            "The listed parts ({parts}) together have {rate} failures per 10⁶ hours; "
            "suppliers' rates make up {share} of that.",
            parts=language.count(row["parts"]),
            rate=design.per_million(view, row["rate"]),
            share=language.percent(row["supplier_share"]),
        )
    )
    notes = more_in_workbook(view, len(Study(view, "modules").subjects("rate")) - MOST_MODULES)
    return section(title, findings, module_rates(view, MOST_MODULES), notes, **own, **_parts(view))


def module_rates(view: View, most: int) -> Grid:
    _, study = view.language.gettext, Study(view, "modules")
    columns: Columns[str] = {
        _("Module"): lambda module: module_name(view, module),
        _("Failures per 10⁶ hours"): lambda module: design.per_million(view, study.get("rate", module)),
        _("Share"): lambda module: study.text("share", module, view.language.percent),
    }
    return Grid.of(study.subjects("rate")[:most], columns)


def _parts(view: View) -> Context:
    """Return the tables of the largest contributors, and of the parts over their derating limit."""
    _, language = view.language.gettext, view.language
    names: Columns[Row] = {
        _("Part"): lambda part: shortened(part["reference"], _LONGEST_REFERENCE),
        _("Module"): lambda part: module_name(view, part["module"]),
    }
    rates: Columns[Row] = {
        _("Quantity"): lambda part: language.count(part["quantity"]),
        _("Failures per 10⁶ hours"): lambda part: design.per_million(view, part["rate"]),
        _("Share"): lambda part: language.percent(part["share"]),
    }
    stresses: Columns[Row] = {
        _("Share of its rating"): lambda part: language.percent(part["stress"], "up"),
        _("Derating limit"): lambda part: language.level(part["derating_limit"]),
    }
    over = sorted(view.facts.rows("design_parts", over_derating=True), key=lambda part: -part["stress"])
    return {
        "largest": Grid.of(view.facts.rows("design_parts")[:MOST_PARTS], names | rates),
        "over": Grid.of(over[:MOST_PARTS], names | stresses) if over else None,
        "more_over": more_in_workbook(view, view.prediction["over_derating"] - MOST_PARTS),
    }


def _place(view: View, problem: Row) -> str:
    line = problem["line"] and view.language.gettext("line {line}", line=problem["line"])
    return ", ".join(filter(None, (problem["file"], line, problem["key"])))
