"""Show the block diagram's reliability, and which blocks matter most."""

from pipeline.reports.charts.design import predicted_curve
from pipeline.reports.sections.common import Context, more_in_workbook, section
from pipeline.reports.wording import design
from pipeline.reports.wording.names import module_name
from pipeline.reports.wording.pieces import MOST_ROWS, NOTHING, Columns, Grid
from pipeline.reports.wording.studies import Study
from pipeline.reports.wording.view import View


def build(view: View) -> Context | None:
    _, language, study = view.language.gettext, view.language, Study(view, "diagram")
    if not study.is_made:
        return None
    row = view.prediction
    findings = [] if row["has_diagram"] else [_("There is no diagram, so the modules are in series.")]
    findings.append(
        _(
            "The predicted reliability over {age} is {share}.",
            age=design.predicted_life(view),
            share=view.fitted_share(row["reliability"]),
        )
    )
    if row["mean_life"]:
        mean = language.duration(row["mean_life"])
        findings.append(_("If nothing wore out, the mean life would be {age}.", age=mean))
    kinds = {
        "series": _("series"),
        "parallel": _("parallel"),
        "k_of_n": _("k of n"),
        "standby": _("standby"),
        "network": _("network"),
    }
    blocks = sorted(study.subjects("parent"), key=lambda block: -(study.get("gain", block) or 0))
    columns: Columns[str] = {
        _("Block"): lambda block: module_name(view, block),
        _("Kind"): lambda block: kinds.get(study.get("kind", block), NOTHING),
        _("Quantity"): lambda block: language.count(round(study.get("units", block))),
        _("Reliability of one"): lambda block: study.text("reliability", block, view.fitted_share),
        _("Importance"): lambda block: study.text("importance", block, view.number),
        _("Gain, points"): lambda block: (
            NOTHING if (gain := study.get("gain", block)) is None else language.number(100 * gain, 2)
        ),
    }
    is_on_page_one = view.model["population"] == "design"
    chart = None if is_on_page_one else predicted_curve(view, 38)
    table = Grid.of(blocks[:MOST_ROWS], columns).without_empty_columns() if blocks else None
    notes = view.notes(row) + more_in_workbook(view, len(blocks) - MOST_ROWS)
    return section(_("Block diagram"), findings, table, notes, chart)
