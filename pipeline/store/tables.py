"""Describe a warehouse table once, for its types, comments, checks and the data dictionary."""

from dataclasses import dataclass

import polars as pl

LAYERS = ("raw", "staging", "clean", "results")
_POLARS_TYPES: dict[str | None, pl.DataType] = {
    "VARCHAR": pl.String(),
    "BIGINT": pl.Int64(),
    "DOUBLE": pl.Float64(),
    "DATE": pl.Date(),
    "BOOLEAN": pl.Boolean(),
}


@dataclass(frozen=True)
class Column:
    name: str
    about: str
    type: str | None = None
    """The DuckDB type; None where a SELECT decides it."""
    is_probability: bool = False

    @property
    def polars_type(self) -> pl.DataType:
        return _POLARS_TYPES[self.type]


@dataclass(frozen=True)
class Table:
    name: str
    """The name `layer.table`, which is also the asset's key."""
    about: str
    """The description, which starts with the grain: "One row per ..."."""
    columns: tuple[Column, ...]
    is_view: bool = False
    group: str | None = None
    """The subject under which Dagster's UI shows it, if not its layer."""

    @property
    def layer(self) -> str:
        return self.name.partition(".")[0]


def text(name: str, about: str) -> Column:
    return Column(name, about, "VARCHAR")


def count(name: str, about: str) -> Column:
    return Column(name, about, "BIGINT")


def number(name: str, about: str) -> Column:
    return Column(name, about, "DOUBLE")


def probability(name: str, about: str) -> Column:
    """Declare a number that must lie in [0, 1] for the warehouse to be published."""
    return Column(name, about, "DOUBLE", is_probability=True)


def day(name: str, about: str) -> Column:
    return Column(name, about, "DATE")


def flag(name: str, about: str) -> Column:
    return Column(name, about, "BOOLEAN")


MODEL = text("model", "The model's display name.")
MONTH = day("month", "The month's first day.")
STATUS = text("status", "`ok`, or why the figures are NULL.")
FILE_ID = count("file_id", "The file's place in the order of loading; joins `raw.files`.")
ROW_ID = count("row_id", "The source row; joins `raw.service`, `raw.sales` or `raw.life`.")
UNIT_ID = count(
    "unit_id", "A number for the unit within this warehouse; a quicker join than `model` and `unit`."
)
FILE = text("file", "The file's path under `inbox/` when it was first seen.")
SHEET = text("sheet", "The workbook's sheet; NULL for other files.")
LINE = count("line", "The line on which the row starts, or the sheet's row number, from 1.")
CENTRE = text("centre", "The file's folder under `inbox/service/` or `inbox/sales/`; empty if it has none.")

SHARED_COLUMNS = {c.name: c for c in (MODEL, MONTH, ROW_ID, UNIT_ID, FILE_ID, FILE, SHEET, LINE, CENTRE)}
"""Columns that mean the same in every table."""
