"""The part-stress prediction by module and by part, or why there is none."""

from pipeline.reports.data.facts import Row
from pipeline.reports.data.lab_design_queries import MOST_PARTS
from pipeline.reports.sections.modules import MOST_MODULES, more_in_workbook
from pipeline.reports.wording import design
from pipeline.reports.wording.names import module_name, shortened
from pipeline.reports.wording.pieces import Context, Grid
from pipeline.reports.wording.studies import Study
from pipeline.reports.wording.view import View

_LONGEST_REFERENCE = 40


def build(view: View) -> Context | None:
    _, language, row = view.language.gettext, view.language, design.prediction(view)
    if not row:
        return None
    findings, problems = design.prediction_findings(view), view.facts.rows("design_problems")
    if estimate := design.design_estimate(view):
        findings.append(_("Design estimate") + f": {estimate}.")
    context = {
        "title": _("Design prediction"),
        "findings": findings,
        "problems": [(_place(view, problem), problem["reason"]) for problem in problems],
        "more_problems": problems[0]["problems"] - len(problems) if problems else 0,
    }
    if row["rate"] is None:
        return context
    findings.append(
        _(
            "The listed parts ({parts}) together have {rate} failures per 10⁶ hours; "
            "suppliers' rates make up {share} of that.",
            parts=language.count(row["parts"]),
            rate=design.per_million(view, row["rate"]),
            share=language.percent(row["supplier_share"]),
        )
    )
    over = sorted(view.facts.rows("design_parts", over_derating=True), key=lambda part: -part["stress"])
    return context | {
        "table": module_rates(view, MOST_MODULES),
        "notes": more_in_workbook(view, len(Study(view, "modules").subjects("rate")) - MOST_MODULES),
        "largest": _largest(view),
        "over": _over_derating(view, over[:MOST_PARTS]) if over else None,
        "more_over": more_in_workbook(view, row["over_derating"] - MOST_PARTS),
    }


def module_rates(view: View, most: int) -> Grid:
    _, study = view.language.gettext, Study(view, "modules")
    rows = [
        (
            module_name(view, module),
            design.per_million(view, study.get("rate", module)),
            study.text("share", module, view.language.percent),
        )
        for module in study.subjects("rate")[:most]
    ]
    return Grid((_("Module"), design.rate_title(view), _("Share")), rows)


def _largest(view: View) -> Grid:
    _, language = view.language.gettext, view.language
    rows = [
        (
            *_named(view, part),
            language.count(part["quantity"]),
            design.per_million(view, part["rate"]),
            language.percent(part["share"]),
        )
        for part in view.facts.rows("design_parts")[:MOST_PARTS]
    ]
    return Grid((_("Part"), _("Module"), _("Quantity"), design.rate_title(view), _("Share")), rows)


def _over_derating(view: View, parts: list[Row]) -> Grid:
    _, language = view.language.gettext, view.language
    rows = [
        (*_named(view, part), language.percent(part["stress"], "up"), language.level(part["derating_limit"]))
        for part in parts
    ]
    return Grid((_("Part"), _("Module"), _("Share of its rating"), _("Derating limit")), rows)


def _named(view: View, part: Row) -> tuple[str, str]:
    return shortened(part["reference"], _LONGEST_REFERENCE), module_name(view, part["module"])


def _place(view: View, problem: Row) -> str:
    line = problem["line"] and view.language.gettext("line {line}", line=problem["line"])
    return ", ".join(filter(None, (problem["file"], line, problem["key"])))
