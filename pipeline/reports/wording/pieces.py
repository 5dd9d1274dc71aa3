"""Hold the figures and tables that a section hands to its template, as text."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from pipeline.reports.data.facts import Row

NOTHING = "—"
MOST_MODULES = 10
MOST_ROWS = 12

# Widths of tables, in digits.
_LINE, _WIDEST_CELL, _WIDEST_WORD, _PADDING = 91, 42, 24, 2


@dataclass(frozen=True)
class Figure:
    """An estimate and its limits, as text."""

    value: str = NOTHING
    limits: str = ""
    marks: str = ""


T = TypeVar("T")
Cell = str | Figure
Columns = dict[str, Callable[[T], Cell]]
"""A table's headings, each with the function that gives an item's cell under it."""


def or_dash(form: Callable[[T], str], value: T | None) -> str:
    return NOTHING if value is None else form(value)


def plain(figure: Figure) -> str:
    if figure.value == NOTHING and figure.limits:
        return figure.limits + figure.marks
    return figure.value + figure.marks + (f" ({figure.limits})" if figure.limits else "")


@dataclass(frozen=True)
class Grid:
    """A table with words in its first column and figures in the rest. A one-cell row is a subheading."""

    head: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    @staticmethod
    def of(items: Sequence[T], columns: Columns[T]) -> "Grid":
        return Grid(list(columns), [[cell(item) for cell in columns.values()] for item in items])

    @property
    def marks(self) -> str:
        return "".join(cell.marks for row in self.rows for cell in row if isinstance(cell, Figure))

    def widths(self, is_stacked: bool) -> list[float]:
        """Return each column's percentage, by its longest text. Having the renderer measure cells is slow."""
        rows = [row for row in self.rows if len(row) > 1]
        least, wanted = [], []
        for index, heading in enumerate(self.head):
            cells = [_lengths(row[index], is_stacked) for row in rows]
            cells.append((0.9 * _lengths(heading, is_stacked)[0], 0.5 * len(heading)))
            least.append(_PADDING + max(unbroken for unbroken, _whole in cells))
            wanted.append(
                max(least[-1], _PADDING + min(max(whole for _unbroken, whole in cells), _WIDEST_CELL))
            )
        # In a crowded table, only what can wrap gives way.
        kept = min(max((_LINE - sum(least)) / (sum(wanted) - sum(least) or 1), 0), 1)
        widths = [low + kept * (high - low) for low, high in zip(least, wanted, strict=True)]
        return [round(100 * width / sum(widths), 1) for width in widths]

    def without_empty_columns(self) -> "Grid":
        kept = [
            i for i in range(len(self.head)) if any(row[i] not in (NOTHING, Figure()) for row in self.rows)
        ]
        return Grid([self.head[i] for i in kept], [[row[i] for i in kept] for row in self.rows])


def _lengths(cell: Cell, is_stacked: bool) -> tuple[float, float]:
    """Return the lengths of a cell's longest part that can't wrap, and of the whole cell."""
    if isinstance(cell, str):
        return min(max(map(len, re.split("[ \n]", cell))), _WIDEST_WORD), len(cell)
    value, limits = len(cell.value + cell.marks), 0.8 * len(cell.limits) + 1
    return (
        (max(value, limits / 2), max(value, limits)) if is_stacked else (max(value, limits), value + limits)
    )


def spread(rows: Sequence[Row], most: int) -> list[Row]:
    """Return at most `most` rows, evenly spaced, with the first and the last."""
    if len(rows) <= most:
        return list(rows)
    return [rows[round(i * (len(rows) - 1) / (most - 1))] for i in range(most)]
