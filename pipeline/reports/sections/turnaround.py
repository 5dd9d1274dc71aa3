"""Show how long repairs take at each centre."""

from pipeline.reports.sections.common import Context, LeftOut, lacking, more_in_workbook, section
from pipeline.reports.wording.pieces import NOTHING, Grid
from pipeline.reports.wording.view import View

_MOST_CENTRES = 12


def build(view: View) -> Context | LeftOut:
    _, language, centres = view.language.gettext, view.language, view.facts.rows("turnaround")
    title = _("Turnaround by centre")
    if not view.facts.rows("turnaround", status="ok"):
        return LeftOut(title, lacking(view, dates=True, failures=True) or view.status(centres[0]))
    columns = {
        "closed": _("Repairs returned"),
        "mean_days": _("Mean, days"),
        "median_days": _("Median, days"),
        "p90_days": _("9 in 10 within, days"),
        "longest_days": _("Longest, days"),
        "open_orders": _("Still open"),
        "oldest_open_days": _("Oldest open, days"),
    }

    def shown(value: float | None) -> str:
        if value is None:
            return NOTHING
        return language.count(value) if isinstance(value, int) else view.number(round(value, 1))

    slowest_first = sorted(centres, key=lambda row: (row["mean_days"] is None, -(row["mean_days"] or 0)))
    rows = [
        (row["centre"] or _("Unnamed"), *(shown(row[name]) for name in columns))
        for row in slowest_first[:_MOST_CENTRES]
    ]
    findings = []
    if len(view.facts.rows("turnaround", status="ok")) > 1:
        findings.append(_("The mean stay is longest at “{centre}”.", centre=rows[0][0]))
    table = Grid((_("Centre"), *columns.values()), rows).without_empty_columns()
    return section(title, findings, table, more_in_workbook(view, len(centres) - len(rows)))
