"""Show the input to a periodic safety update report."""

from collections import defaultdict

from pipeline.reports.data.facts import Row
from pipeline.reports.sections.common import Context, LeftOut, lacking, more_in_workbook, section
from pipeline.reports.wording.names import module_name
from pipeline.reports.wording.pieces import MOST_MODULES, NOTHING, Cell, Columns, Figure, Grid, or_dash
from pipeline.reports.wording.view import View

Groups = list[tuple[str, list[Row]]]
"""Each module's or region's printed name, and its windows."""


def build(view: View) -> Context | LeftOut:
    _, language = view.language.gettext, view.language
    title, windows = _("Input to a periodic safety update"), view.facts.rows("safety_update", breakdown="all")
    if not view.is_dated or not windows:
        return LeftOut(title, lacking(view, dates=True) or view.status(view.facts.last("safety_update")))

    def count(value: float | None) -> str:
        return NOTHING if value is None else language.count(round(value))

    def rate(row: Row) -> str:
        return "" if row["rate"] is None else view.number(100 * row["rate"])

    whole: Columns[Row] = {
        _("Units sold"): lambda row: count(row["units_sold"]),
        _("Installed base at the end"): lambda row: count(row["installed_base"]),
        _("Unit-years under observation"): lambda row: or_dash(view.expected, row["unit_years"]),
        _("Failures, repeats included"): lambda row: count(row["failures"]),
        _("First failures"): lambda row: count(row["first_failures"]),
        _("Failures per 100 unit-years"): lambda row: rate(row) or NOTHING,
    }
    rows: list[tuple[Cell, ...]] = [(label, *map(cell, windows)) for label, cell in whole.items()]
    rows = [row for row in rows if set(row[1:]) != {NOTHING}]
    modules, regions = _groups(view, "module"), _groups(view, "region")
    is_known = any(row["name"] and row["failures"] is not None for _name, group in regions for row in group)
    for heading, groups in (
        (_("Failures by module"), modules),
        (_("Failures by region"), regions * is_known),
    ):
        if any(row["rate"] is not None for _name, group in groups for row in group):
            rows.append((_("{heading} (per 100 unit-years)", heading=heading),))
        elif groups:
            rows.append((heading,))
        for name, group in groups[:MOST_MODULES]:
            rows.append((name, *(Figure(count(row["failures"]), rate(row)) for row in group)))
    bases: list[tuple[Cell, ...]] = [
        (name, *(Figure(count(row["installed_base"] or 0), count(row["units_sold"] or 0)) for row in group))
        for name, group in regions[:MOST_MODULES]
        if any(row["installed_base"] for row in group)
    ]
    if bases:
        rows += [(_("Installed base by region (units sold)"),), *bases]
    spans = [
        f"{language.date(row['first_day'], 'medium')} – {language.date(row['last_day'], 'medium')}"
        for row in windows
    ]
    shown = [*windows, *(row for _name, group in regions for row in group if row["name"])]
    notes = list(dict.fromkeys(view.status(row) for row in shown if row["status"] != "ok"))
    more = sum(max(len(groups) - MOST_MODULES, 0) for groups in (modules, regions))
    notes += more_in_workbook(view, more)
    finding = _(
        "This table is an input to that report, not the report: a repair is not automatically an incident."
    )
    has_rate = any(row["rate"] is not None for row in windows)
    return section(title, [finding], Grid(("", *spans), rows), notes, has_rate=has_rate)


def _groups(view: View, breakdown: str) -> Groups:
    """Group the windows by name, most failures first. A breakdown without names only repeats the whole."""
    windows: dict[str | None, list[Row]] = defaultdict(list)
    for row in view.facts.rows("safety_update", breakdown=breakdown):
        windows[row["name"]].append(row)
    if windows.keys() <= {None, "other"}:
        return []
    unknown = view.language.gettext("Not known")
    groups = [
        (module_name(view, name) if name and breakdown == "module" else name or unknown, rows)
        for name, rows in windows.items()
    ]
    return sorted(groups, key=lambda group: -sum(row["failures"] or 0 for row in group[1]))
