"""Define the result of reading a file."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import polars as pl


@dataclass(frozen=True)
class Hint:
    """A remark on something unrecognised, with the TOML that would settle it."""

    about: str
    setting: str


@dataclass(frozen=True)
class Layout:
    """A record of how one table was read. What doesn't apply to the table is None."""

    sheet: str | None
    form: str
    """The file's format: `csv`, `html`, `xlsx`, `xls`, `ods` or `parquet`."""
    encoding: str | None
    separator: str | None
    header_line: int
    """The line of the headings; 0 in Parquet, whose headings are not on a line."""
    columns: Mapping[str, str]
    """The heading of each mapped field."""
    ignored: tuple[str, ...]
    """The headings of unmapped columns."""
    rows: int
    skipped: Mapping[str, tuple[int, ...]]
    """The lines that are no data rows, by reason: `title`, `blank`, `header`, `total` or `note`."""
    titles: tuple[str, ...] = ()
    """The text of the lines above the headings."""
    date_order: str | None = None
    date_order_reason: str | None = None
    decimal: str | None = None


@dataclass(frozen=True)
class Reading:
    """Every data row of a file once, in the file's order: as text, and typed."""

    text: pl.DataFrame
    typed: pl.DataFrame
    layouts: tuple[Layout, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    hints: tuple[Hint, ...]
    life_unit: str | None
    holds_until: date | None
    """The first day on which the file may be read differently, as a future date in it has come."""
