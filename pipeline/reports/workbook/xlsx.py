"""Encode sheets as an xlsx file. Text stays text, and the same sheets give the same bytes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from io import BytesIO
from typing import Any

from xlsxwriter import Workbook

_WIDEST = 70
_MEASURED_ROWS = 200
_FIRST_SAFE_DAY = date(1900, 3, 1)
"""The first day that Excel dates correctly: it has no earlier years, and counts a 29 February 1900."""


@dataclass(frozen=True)
class Sheet:
    name: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Any]]
    warning: str | None = None
    """A note that is written under the last row, and turns the sheet's tab red."""
    frozen_columns: int = 0


def xlsx(sheets: Iterable[Sheet]) -> bytes:
    stream = BytesIO()
    with Workbook(stream, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})
        for sheet in sheets:
            _write(book, sheet)
    return stream.getvalue()


def _write(book: Any, sheet: Sheet) -> None:
    page = book.add_worksheet(sheet.name)
    heading = book.add_format({"bold": True, "bg_color": "#eef3f7"})
    day = book.add_format({"num_format": "yyyy-mm-dd", "valign": "top"})
    plain, wrapped = book.add_format({"valign": "top"}), book.add_format({"valign": "top", "text_wrap": True})
    for column, name in enumerate(sheet.headings):
        page.write_string(0, column, name, heading)
        sample = (row[column] for row in sheet.rows[:_MEASURED_ROWS])
        # A heading needs room for its filter's button.
        width = max([len(name) + 4, *(12 if isinstance(c, float) else len(str(c)) + 2 for c in sample)])
        page.set_column(column, column, min(width, _WIDEST), wrapped if width > _WIDEST else plain)
    for line, row in enumerate(sheet.rows, 1):
        for column, cell in enumerate(row):
            if cell is None:
                continue
            if isinstance(cell, bool):
                page.write_boolean(line, column, cell)
            elif isinstance(cell, float | int | Decimal):
                page.write_number(line, column, cell)
            elif type(cell) is date and cell >= _FIRST_SAFE_DAY:
                page.write_datetime(line, column, cell, day)
            else:
                _write_text(page, line, column, str(cell))
    page.freeze_panes(1, sheet.frozen_columns)
    page.autofilter(0, 0, len(sheet.rows), len(sheet.headings) - 1)
    if sheet.warning:
        page.set_tab_color("#b3261e")
        page.write_string(len(sheet.rows) + 2, 0, sheet.warning, book.add_format({"bold": True}))


def _write_text(page: Any, line: int, column: int, text: str) -> None:
    """Write a cell as text, since `write` would take "=..." for a formula and a URL for a link."""
    # XlsxWriter takes "<r>...</r>" for rich text, and would put it in the file unescaped.
    page.write_string(line, column, f" {text}" if text.startswith("<r>") else text)
