"""The data against the requirement."""

from pipeline.reports.data.facts import Row
from pipeline.reports.summary import findings
from pipeline.reports.wording.language import Rounding
from pipeline.reports.wording.pieces import Cell, Context, Figure, Grid, LeftOut
from pipeline.reports.wording.view import FAR, View


def build(view: View) -> Context | LeftOut:
    _, judged = view.language.gettext, findings.verdicts(view)
    title = _("Verdict")
    reasons = [view.status(row) for row in view.facts.rows("verdict") if row["status"] != "ok"]
    if not judged:
        return LeftOut(title, " ".join(dict.fromkeys(reasons)))
    head = (
        _("Requirement"),
        _("Estimate"),
        _("Lower bound ({level})", level=view.bound_level),
        _("Upper bound ({level})", level=view.bound_level),
        _("Law"),
        _("Outcome"),
    )
    table = Grid(head, [_row(view, row) for row in judged]).without_empty_columns()
    if view.facts.rows("verdict", requirement="mtbf", basis="weibull"):
        reasons.append(
            _("Under wear-out the mean life must reach the required MTBF too, and sets the lower bound.")
        )
    return {"title": title, "findings": findings.verdict_lines(view), "table": table, "notes": reasons}


def _row(view: View, row: Row) -> list[Cell]:
    _ = view.language.gettext

    def figure(name: str, rounding: Rounding) -> Figure:
        # Without failures the estimate and the upper bound are 100%, which says nothing.
        if row[name] is None or (not row["observed"] and name != "lower_bound"):
            return Figure()
        shown = findings.required_figure(view, row, row[name], rounding)
        return Figure(shown, marks=FAR if row["is_extrapolated"] else "")

    required = findings.requirement(view, row)
    return [
        required[0].upper() + required[1:],
        figure("estimate", "nearest"),
        figure("lower_bound", "down"),
        figure("upper_bound", "up"),
        _("Weibull") if row["basis"] == "weibull" else _("Constant rate"),
        findings.verdict_word(view, row),
    ]
