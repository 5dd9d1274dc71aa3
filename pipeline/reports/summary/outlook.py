"""Put the forecast into words and figures."""

from pipeline.reports.data.facts import Row
from pipeline.reports.wording.pieces import Figure
from pipeline.reports.wording.view import FAR, View


def predicted(view: View, row: Row, prefix: str = "") -> Figure:
    """Format a count of failures to come. A rough forecast gives its limits alone."""
    count = view.language.count
    limits = f"{count(row[f'{prefix}lower'])} – {count(row[f'{prefix}upper'])}"
    marks = FAR if view.facts.last("forecast_totals")["is_extrapolated"] else ""
    if row["is_rough"]:
        return Figure(limits=limits, marks=marks)
    return Figure(view.expected(row[f"{prefix}expected"]), limits, marks)


def totals(view: View) -> list[tuple[str, Figure, Figure]]:
    """Return rows of (label, all, in warranty): failures, and their cost if a repair has one."""
    _, row = view.language.gettext, view.facts.last("forecast_totals", status="ok")
    if not row:
        return []
    rows = [(_("First failures"), predicted(view, row), predicted(view, row, "warranty_"))]
    if row["cost_status"] == "ok":
        shown = {**row, "cost": None, "warranty_cost": None} if row["is_rough"] else row
        cost, in_warranty = (
            view.figure(shown, name, view.number, rows[0][1].marks) for name in ("cost", "warranty_cost")
        )
        rows.append((_("Cost, {currency}", currency=row["currency"]), cost, in_warranty))
    return rows


def forecast_cautions(view: View) -> list[str]:
    _, row = view.language.gettext, view.facts.last("forecast_totals", status="ok")
    lines = []
    if row and view.facts.rows("alarms", kind="trend"):
        lines.append(_("Failures are rising, so this forecast is probably too low."))
    if row.get("is_rough"):
        lines.append(_("Failures are too few for more than a range."))
    if row.get("is_unreliable"):
        lines.append(_("Do not plan by this forecast: the failures so far depart from the law behind it."))
    elif row.get("basis") == "modules":
        lines.append(_("One law does not fit all failures, so this forecast uses a law for each module."))
    elif row and view.facts.last("failure_pattern").get("weibull_in_doubt"):
        lines.append(_("The forecast rests on a Weibull law, which fits these data poorly."))
    return lines
