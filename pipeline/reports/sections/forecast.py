"""Show the first failures of the next 12 months."""

from pipeline.reports.charts.by_month import returns_and_forecast
from pipeline.reports.data.facts import Row
from pipeline.reports.sections.common import Context, LeftOut, lacking, more_in_workbook, section, withheld
from pipeline.reports.summary import outlook
from pipeline.reports.wording.names import module_name
from pipeline.reports.wording.pieces import MOST_MODULES, NOTHING, Cell, Grid
from pipeline.reports.wording.view import View


def build(view: View) -> Context | LeftOut:
    _, language, total = view.language.gettext, view.language, view.facts.last("forecast_totals")
    title = _("Forecast")
    if total["status"] != "ok":
        return LeftOut(title, lacking(view, sales=True, failures=True) or view.status(total))
    if why := withheld(view, "forecast"):
        return LeftOut(title, why)
    lead = _(
        "From {first} to {last}, expect {least} to {most} first failures. "
        "Units now working: {units}, of which in warranty: {covered}.",
        first=language.month(total["first_month"]),
        last=language.month(total["last_month"]),
        least=language.count(total["lower"]),
        most=language.count(total["upper"]),
        units=language.count(total["units_in_service"]),
        covered=language.count(total["units_in_warranty"]),
    )
    rows: list[tuple[Cell, ...]] = [*outlook.totals(view)]
    notes = [] if total["cost_status"] == "ok" else [view.status(total, "cost_status")]
    if modules := sorted(view.facts.rows("module_forecast"), key=lambda row: -row["expected"]):
        rows.append((_("First failures by module"),))
        for row in modules[:MOST_MODULES]:
            covered = NOTHING if row["is_rough"] else view.expected(row["warranty_expected"])
            rows.append((module_name(view, row["module"]), outlook.predicted(view, row), covered))
        if total["basis"] == "modules":
            notes.append(_("The total rests on the modules' own laws; they add up to it only roughly."))
        elif total["basis"] != "corrected":
            notes.append(_("Each module has a law of its own, so the modules need not add up to the total."))
    if total["rest_of_month"]:
        notes.append(
            _(
                "The cut-off's month is only partly over. "
                "Expected in the rest of it, and not counted above: {count}.",
                count=view.expected(total["rest_of_month"]),
            )
        )
    if total["basis"] == "assumed_shape":
        notes.append(_("The forecast assumes the shape {shape}.", shape=view.number(total["shape"])))
    notes += more_in_workbook(view, len(modules) - MOST_MODULES)
    table = Grid((f"{title} ({view.level})", _("In all"), _("In warranty")), rows)
    findings = [lead, *_scope(view, total), *outlook.forecast_cautions(view)]
    return section(title, findings, table, notes, returns_and_forecast(view, 40))


def _scope(view: View, total: Row) -> list[str]:
    """Say what the forecast allows for, and what it becomes if a rise lasts."""
    _, count, lines = view.language.gettext, view.language.count, []
    if total["rise_upper"] is not None:
        least, most = count(total["rise_lower"]), count(total["rise_upper"])
        lines.append(
            _("Failures are rising. If the rise lasts, expect {least} to {most}.", least=least, most=most)
        )
    if "design_change" in view.flaws:
        lines.append(_("The forecast is of old and new units, each by its own design."))
    if total["basis"] == "corrected":
        lines.append(_("It allows for all that is under “What the records miss”."))
    return lines
