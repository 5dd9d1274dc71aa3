"""Show the data against the requirement."""

from pipeline.reports.data.facts import Row
from pipeline.reports.sections.common import Context, LeftOut, section
from pipeline.reports.summary import findings
from pipeline.reports.summary.chosen import is_withheld, method_name
from pipeline.reports.wording.language import Rounding, capitalised
from pipeline.reports.wording.pieces import Columns, Figure, Grid
from pipeline.reports.wording.view import FAR, View


def build(view: View) -> Context | LeftOut:
    _, judged = view.language.gettext, findings.verdicts(view)
    title = _("Verdict")
    reasons = [view.status(row) for row in view.facts.rows("verdict") if row["status"] != "ok"]
    if not judged:
        return LeftOut(title, " ".join(dict.fromkeys(reasons)))
    if view.facts.rows("verdict", requirement="mtbf", basis="weibull"):
        reasons.append(
            _("Under wear-out the mean life must reach the required MTBF too, and sets the lower bound.")
        )
    return section(title, findings.verdict_lines(view), _table(view, judged), reasons)


def _table(view: View, rows: list[Row]) -> Grid:
    _, level = view.language.gettext, view.bound_level

    def figure(row: Row, name: str, rounding: Rounding) -> Figure:
        # Without failures the estimate and the upper bound are 100%, which says nothing.
        if row[name] is None or (not row["observed"] and name != "lower_bound"):
            return Figure()
        # More failures would leave the upper bound standing, and nothing else.
        if name != "upper_bound" and is_withheld(view, "uncounted"):
            return Figure()
        shown = findings.required_figure(view, row, row[name], rounding)
        return Figure(shown, marks=FAR if row["is_extrapolated"] else "")

    columns: Columns[Row] = {
        _("Requirement"): lambda row: capitalised(findings.requirement(view, row)),
        _("Estimate"): lambda row: figure(row, "estimate", "nearest"),
        _("Lower bound ({level})", level=level): lambda row: figure(row, "lower_bound", "down"),
        _("Upper bound ({level})", level=level): lambda row: figure(row, "upper_bound", "up"),
        _("Law"): lambda row: method_name(view, row["basis"]),
        _("Outcome"): lambda row: findings.verdict_word(view, row),
    }
    return Grid.of(rows, columns).without_empty_columns()
