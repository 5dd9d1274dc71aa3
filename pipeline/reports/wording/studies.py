"""Read one design study out of the long table of figures."""

from typing import Any

from pipeline.reports.data.facts import Row
from pipeline.reports.wording.pieces import NOTHING, Figure
from pipeline.reports.wording.view import Format, View


class Study:
    def __init__(self, view: View, name: str) -> None:
        self._view = view
        self._rows = view.facts.rows("design_figures", study=name)
        self._single = {(row["figure"], row["subject"]): row for row in self._rows}
        self.is_made = any(row["status"] == "ok" for row in self._rows)
        self.statuses = [view.status(row) for row in self._rows if row["status"] != "ok"]

    def rows(self, figure: str) -> list[Row]:
        return [row for row in self._rows if row["figure"] == figure and row["status"] == "ok"]

    def subjects(self, figure: str) -> list[str]:
        """Return the subjects that have this figure, in the table's order."""
        return [row["subject"] for row in self.rows(figure)]

    def get(self, figure: str, subject: str | None = None) -> Any:
        """Return a figure's number or text, or None if there is none."""
        row = self._single.get((figure, subject))
        return row and (row["value"] if row["label"] is None else row["label"])

    def text(self, figure: str, subject: str | None, form: Format) -> str:
        value = self.get(figure, subject)
        return NOTHING if value is None else form(value, "nearest")

    def simulated(self, figure: str, subject: str | None, form: Format, scale: float = 1) -> Figure:
        """Format a figure, or a series' last point, with its standard error times `scale`."""
        row = self._single.get((figure, subject))
        return simulated(self._view, row, form, scale) if row else Figure()


def simulated(view: View, row: Row, form: Format, scale: float = 1) -> Figure:
    error = row["std_error"] and f"± {view.language.number(scale * row['std_error'], 2)}"
    return Figure(form(row["value"], "nearest"), error or "")
