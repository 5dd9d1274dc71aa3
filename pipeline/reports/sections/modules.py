"""Show what fails: the Pareto chart, and a fit for each module."""

from pipeline.reports.charts.pareto import pareto
from pipeline.reports.data.facts import Row
from pipeline.reports.sections.common import Context, LeftOut, lacking, more_in_workbook, section
from pipeline.reports.summary.cautions import FEW_FAILURES
from pipeline.reports.wording.names import module_name, notes_by_name
from pipeline.reports.wording.pieces import MOST_MODULES, Columns, Grid, or_dash
from pipeline.reports.wording.view import View


def failed_modules(view: View) -> list[Row]:
    """Return the failed modules in Pareto order. There are none unless a failure names one."""
    rows = [row for row in view.facts.rows("modules") if row["module"] and row["failures"]]
    return rows if any(row["module"] != "other" for row in rows) else []


def build(view: View) -> Context | LeftOut:
    _, language, failed = view.language.gettext, view.language, failed_modules(view)
    title, everything = _("Failures by module"), view.facts.rows("modules")
    if not failed:
        return LeftOut(title, lacking(view, failures=True) or view.status(everything[0]))
    shown = everything[:MOST_MODULES]
    columns: Columns[Row] = {
        _("Module"): lambda row: module_name(view, row["module"]),
        _("First failures"): lambda row: language.count(row["failures"]),
        _("Share"): lambda row: language.percent(row["share"]),
        _("Repairs that name it"): lambda row: or_dash(language.count, row["repairs_naming"]),
        f"{_('Shape β')} ({view.level})": view.column("shape", view.shape),
        _("Scale η"): lambda row: view.life(row, "scale"),
    }
    finding = _(
        "The module that fails most is “{module}”, with {share} of the first failures.",
        module=module_name(view, failed[0]["module"]),
        share=language.percent(failed[0]["share"]),
    )
    has_lead = all(row["failures"] < failed[0]["failures"] for row in failed[1:])
    chart = pareto(view, failed[:MOST_MODULES]) if len(failed) > 1 else None
    table = Grid.of(shown, columns).without_empty_columns()
    notes = _notes(view, shown) + more_in_workbook(view, len(everything) - len(shown))
    return section(title, [finding] if has_lead else [], table, notes, chart)


def _notes(view: View, rows: list[Row]) -> list[str]:
    _, unfitted = view.language.gettext, (row for row in rows if row["status"] != "ok")
    notes = notes_by_name((module_name(view, row["module"]), view.status(row)) for row in unfitted)
    if any(row["status"] == "ok" and row["failures"] < FEW_FAILURES for row in rows):
        notes.append(
            _("With fewer than {count} failures the fit and its limits are rough.", count=FEW_FAILURES)
        )
    return notes
