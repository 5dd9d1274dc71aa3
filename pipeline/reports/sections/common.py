"""Make a section's values for its template, or say why the section is left out."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from pipeline.reports.charts.plot import Chart
from pipeline.reports.summary.chosen import chosen, reason
from pipeline.reports.summary.headline import has_unread
from pipeline.reports.wording.pieces import Grid
from pipeline.reports.wording.view import NOT_CONSTANT, View

Context = dict[str, Any]


class LeftOut(NamedTuple):
    """A section that has no data, and why. Sections that share a reason share a line."""

    title: str
    why: str


def section(
    title: str,
    findings: Iterable[str] = (),
    table: Grid | None = None,
    notes: Iterable[str] = (),
    chart: Chart | None = None,
    **own: object,
) -> Context:
    """Return what the macro `method` lays out, and the template's `own` values."""
    return {"title": title, "findings": [*findings], "chart": chart, "table": table, "notes": [*notes], **own}


def more_in_workbook(view: View, count: int) -> list[str]:
    more = view.language.count(count)
    return [view.language.gettext("Further rows, in the workbook: {count}.", count=more)] if count > 0 else []


def withheld(view: View, figure: str) -> str:
    """Say why a key figure is withheld, if the reason also rules out its section; else return ""."""
    row = chosen(view, figure)
    return view.status(row) if reason(row) in ("unwatched", "uncounted") else ""


def corrected_mark(view: View) -> str:
    """Return the mark of a corrected figure that assumes a constant rate."""
    return NOT_CONSTANT if view.corrected.get("constant_rate_rejected") else ""


def of_all_generations(view: View) -> list[str]:
    """Say that corrected totals mix the generations, if there are several."""
    note = view.language.gettext("The corrected figures here are of old and new units together.")
    return [note] if "design_change" in view.flaws else []


def may_miss_failures(view: View) -> bool:
    return bool(view.facts.last("data_quality")["uncounted_repairs"]) or has_unread(view)


def lacking(view: View, *, dates: bool = False, sales: bool = False, failures: bool = False) -> str:
    """Say what to supply of the things named, or return "" if the model has them."""
    _, model = view.language.gettext, view.model
    if (dates or sales) and not view.is_dated:
        return _("A life file has no dates; supply service records and sales.")
    if sales and model["population"] == "service_log":
        return _("A service log does not show the units in use; put this model's sales in inbox/sales.")
    if failures and not model["failures"]:
        return _("No failure is counted.") if may_miss_failures(view) else _("No unit has failed yet.")
    return ""
