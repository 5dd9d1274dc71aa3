"""Put the forecast into words and figures."""

from pipeline.reports.data.facts import Row
from pipeline.reports.summary.chosen import chosen, formatted
from pipeline.reports.wording.pieces import Figure, or_dash
from pipeline.reports.wording.view import FAR, View

_LEAST_UNREPORTED = 0.05
"""Failures that will reach no centre are mentioned from this share of those that will."""


def predicted(view: View, row: Row) -> Figure:
    """Format a count of failures to come. A rough forecast gives its limits alone."""
    count = view.language.count
    limits = f"{count(row['lower'])} – {count(row['upper'])}"
    marks = FAR if view.facts.last("forecast_totals")["is_extrapolated"] else ""
    if row["is_rough"]:
        return Figure(limits=limits, marks=marks)
    return Figure(view.expected(row["expected"]), limits, marks)


def totals(view: View) -> list[tuple[str, Figure, Figure]]:
    """Return rows of (label, all, in warranty): failures, any cost, and failures if a rise lasts."""
    _, rows = view.language.gettext, []
    if chosen(view, "forecast").get("upper") is not None:
        whole, part = (_count(view, chosen(view, name)) for name in ("forecast", "warranty_forecast"))
        rows.append((_("First failures"), whole, part))
    if chosen(view, "forecast_cost").get("upper") is not None:
        costs = (chosen(view, name) for name in ("forecast_cost", "warranty_forecast_cost"))
        whole, part = (formatted(view, row, view.number) for row in costs)
        rows.append(
            (_("Cost, {currency}", currency=view.facts.last("forecast_totals")["currency"]), whole, part)
        )
    if chosen(view, "rise_forecast").get("upper") is not None:
        names = "rise_forecast", "rise_warranty_forecast"
        whole, part = (_count(view, chosen(view, name)) for name in names)
        rows.append((_("Failures if the rise lasts"), whole, part))
    return rows


def _count(view: View, row: Row) -> Figure:
    limits = " – ".join(view.language.count(round(row[side])) for side in ("lower", "upper"))
    return Figure(or_dash(view.expected, row["value"]), limits, FAR * row["is_extrapolated"])


def forecast_cautions(view: View) -> list[str]:
    _, row = view.language.gettext, view.facts.last("forecast_totals", status="ok")
    lines = []
    if row and view.facts.rows("alarms", kind="trend") and row["rise_upper"] is None:
        lines.append(_("Failures are rising, so this forecast is probably too low."))
    if row.get("unreported") and row["unreported"] >= max(1, _LEAST_UNREPORTED * row["expected"]):
        lines.append(_("This counts only the failures that will reach a centre."))
        if not row["is_rough"]:
            lines.append(_("About {count} more will go unreported.", count=view.expected(row["unreported"])))
    if row and 2 * view.model["failures"] > view.model["units"]:
        lines.append(
            _("Most units have failed before, and this counts first failures only: expect more repairs.")
        )
    if row.get("is_rough"):
        lines.append(_("Failures are too few for more than a range."))
    if row.get("is_unreliable"):
        lines.append(_("Do not plan by this forecast: the failures so far depart from the law behind it."))
    elif row.get("basis") == "modules":
        lines.append(_("One law does not fit all failures, so this forecast uses a law for each module."))
    elif row and row["basis"] != "corrected" and view.facts.last("failure_pattern").get("weibull_in_doubt"):
        lines.append(_("The forecast rests on a Weibull law, which fits these data poorly."))
    return lines
