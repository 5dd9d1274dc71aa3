"""Read the web page that many systems export under the name .xls."""

from html.parser import HTMLParser

import polars as pl

from pipeline.common.spelling import tidy
from pipeline.errors import RefusedFile
from pipeline.ingest.formats.grid import Grid, numbered
from pipeline.ingest.limits import MAX_COLUMNS, MAX_SHEET_CELLS, enforce


def read_html(page: str, encoding: str) -> Grid:
    """Read all tables of a page as one sheet, with rows numbered as a spreadsheet would show them."""
    parser = _Tables()
    try:
        parser.feed(page)
        parser.close()
    except AssertionError:
        # This is how html.parser reports broken markup.
        raise RefusedFile(f"line {parser.getpos()[0]} of the web page is damaged. Export it again.") from None
    if parser.depth > 0:
        raise RefusedFile("the web page ends inside its table, so it was cut short. Export it again.")
    rows = [[tidy(cell) for cell in cells] or [""] for cells in parser.rows]
    return Grid("html", numbered(pl.Series(rows)), encoding=encoding)


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self.depth = 0
        self._cell_count = 0
        self._open_cell: int | None = None
        self._spanned: dict[int, tuple[int, list[str]]] = {}
        """The last row that each column's cell spans, and the row that holds its text."""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.depth += 1
            self._spanned = {}
        elif tag == "tr":
            self.rows.append([])
            self._open_cell = None
            self._copy_spanned()
        elif tag in ("td", "th") and self.rows:
            row = self.rows[-1]
            self._open_cell = len(row)
            if (height := _span(attrs, "rowspan")) > 1:
                self._spanned[len(row)] = (len(self.rows) + height - 1, row)
            width = min(_span(attrs, "colspan"), MAX_COLUMNS)
            self._cell_count += width + len(self._spanned)
            enforce(self._cell_count, MAX_SHEET_CELLS, "cells or more")
            row.extend([""] * width)
            self._copy_spanned()
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        self.depth -= tag == "table"
        if tag in ("td", "th", "tr", "table"):
            self._open_cell = None

    def handle_data(self, data: str) -> None:
        if self._open_cell is not None:
            self.rows[-1][self._open_cell] += data

    def _copy_spanned(self) -> None:
        row = self.rows[-1]
        while (span := self._spanned.get(len(row))) and span[0] >= len(self.rows):
            row.append(span[1][len(row)])


def _span(attrs: list[tuple[str, str | None]], name: str) -> int:
    value = dict(attrs).get(name) or ""
    return max(1, int(value[:9])) if value.isdecimal() else 1
