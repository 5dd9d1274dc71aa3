"""What fails: the Pareto chart, and a fit for each module."""

from pipeline.reports.charts.pareto import pareto
from pipeline.reports.data.facts import Row
from pipeline.reports.summary.cautions import FEW_FAILURES
from pipeline.reports.wording.names import module_name
from pipeline.reports.wording.needs import lacking
from pipeline.reports.wording.pieces import NOTHING, Context, Grid, LeftOut
from pipeline.reports.wording.view import View

MOST_MODULES = 10


def failed_modules(view: View) -> list[Row]:
    """In Pareto order. There are none unless a failure names one."""
    rows = [row for row in view.facts.rows("modules") if row["module"] and row["failures"]]
    return rows if any(row["module"] != "other" for row in rows) else []


def more_in_workbook(view: View, count: int) -> list[str]:
    more = view.language.count(count)
    return [view.language.gettext("Further rows, in the workbook: {count}.", count=more)] if count > 0 else []


def build(view: View) -> Context | LeftOut:
    _, language, failed = view.language.gettext, view.language, failed_modules(view)
    title, everything = _("Failures by module"), view.facts.rows("modules")
    if not failed:
        return LeftOut(title, lacking(view, failures=True) or view.status(everything[0]))
    shown = everything[:MOST_MODULES]
    rows = [
        (
            module_name(view, row["module"]),
            language.count(row["failures"]),
            language.percent(row["share"]),
            NOTHING if row["repairs_naming"] is None else language.count(row["repairs_naming"]),
            view.figure(row, "shape", view.shape),
            view.life(row, "scale"),
        )
        for row in shown
    ]
    head = (
        *(_("Module"), _("First failures"), _("Share"), _("Repairs that name it")),
        *(f"{_('Shape β')} ({view.level})", _("Scale η")),
    )
    finding = _(
        "The module that fails most is “{module}”, with {share} of the first failures.",
        module=module_name(view, failed[0]["module"]),
        share=language.percent(failed[0]["share"]),
    )
    has_lead = all(row["failures"] < failed[0]["failures"] for row in failed[1:])
    return {
        "title": title,
        "findings": [finding] if has_lead else [],
        "chart": pareto(view, failed[:MOST_MODULES]) if len(failed) > 1 else None,
        "table": Grid(head, rows).without_empty_columns(),
        "notes": _notes(view, shown) + more_in_workbook(view, len(everything) - len(shown)),
    }


def _notes(view: View, rows: list[Row]) -> list[str]:
    _ = view.language.gettext
    unfitted: dict[str, list[str]] = {}
    for row in rows:
        if row["status"] != "ok":
            unfitted.setdefault(view.status(row), []).append(module_name(view, row["module"]))
    notes = [f"{', '.join(names)}: {why[0].lower()}{why[1:]}" for why, names in unfitted.items()]
    if any(row["status"] == "ok" and row["failures"] < FEW_FAILURES for row in rows):
        notes.append(
            _("With fewer than {count} failures the fit and its limits are rough.", count=FEW_FAILURES)
        )
    return notes
