"""Read workbooks and Parquet files as grids of text."""

import io
import json
import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import Any

import polars as pl

from pipeline.errors import RefusedFile
from pipeline.ingest.context import Context
from pipeline.ingest.formats.grid import Grid, numbered
from pipeline.ingest.formats.isolation import damaged, unpack
from pipeline.ingest.limits import MAX_UNPACKED_BYTES, enforce

_ZIPPED_FORMS = {"xl/workbook.xml": "xlsx", "content.xml": "ods"}
_XLSX_1904 = re.compile(rb"""date1904=["'](?:1|true)""")
_XLS_1904 = b"\x22\x00\x02\x00\x01\x00\x0e\x00\x02\x00"
"""The record DATEMODE = 1, and the start of the record that follows it."""


def read_binary(data: bytes, context: Context) -> list[Grid]:
    if data.startswith(b"PAR1"):
        return [_parquet_grid(unpack("parquet", data, 20 * len(data)))]
    form, size, is_1904 = (
        _inspect_zip(data) if data.startswith(b"PK") else ("xls", len(data), _XLS_1904 in data)
    )
    if is_1904:
        context.excel_epoch = date(1904, 1, 1)
        context.notes.append("The workbook counts its days from 1904.")
    return [_sheet_grid(form, **sheet) for sheet in unpack(form, data, size)]


def _inspect_zip(data: bytes) -> tuple[str, int, bool]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
            enforce(size, MAX_UNPACKED_BYTES, "bytes when unpacked", "Save the table as CSV.")
            for name, form in _ZIPPED_FORMS.items():
                if name in archive.namelist():
                    with archive.open(name) as member:
                        return form, size, bool(_XLSX_1904.search(member.read(2**16)))
    except (zipfile.BadZipFile, zlib.error, OSError, EOFError, ValueError, RuntimeError):
        raise damaged("zipped") from None
    raise RefusedFile("it is a zip archive, but no xlsx or ods workbook. Unpack it, or save it as xlsx.")


def _sheet_grid(
    form: str,
    name: str,
    is_hidden: bool,
    text: list[Any],
    errors: list[tuple[int, int, str]],
    numbers: list[Any] | None,
) -> Grid:
    columns = [pl.Series(column).cast(pl.String) for column in text]
    by_column: dict[int, dict[int, str]] = defaultdict(dict)
    for row, column, error in errors:
        by_column[column][row] = error
    for column, cells in by_column.items():
        columns[column] = columns[column].scatter(list(cells), list(cells.values()))
    values = [pl.Series(column).cast(pl.Float64) for column in numbers or ()]
    for column, value in enumerate(values):
        columns[column] = _show_lost_digits(columns[column], value, 1e15)
    return Grid(form, _rows(columns, values), sheet=name, is_hidden=is_hidden)


def _parquet_grid(table: Any) -> Grid:
    columns = [pl.Series(column) for column in table.columns]
    values = [
        column.cast(pl.String).cast(pl.Float64).fill_nan(None)
        if column.dtype.is_numeric()
        else pl.repeat(None, len(column), dtype=pl.Float64, eager=True)
        for column in columns
    ]
    body = _rows([_as_text(column) for column in columns], values)
    header = numbered(pl.Series([table.column_names or [""]]), first=0)
    return Grid("parquet", pl.concat([header, body], how="diagonal"))


def _as_text(column: pl.Series) -> pl.Series:
    if column.dtype.is_nested() or column.dtype in (pl.Binary, pl.Duration):
        return pl.Series([_object_text(value) for value in column.to_list()], dtype=pl.String)
    if column.dtype.is_float():
        text = column.fill_nan(None).cast(pl.String).str.strip_suffix(".0")
        return _show_lost_digits(text, column, 2**24 if column.dtype == pl.Float32 else 2**53)
    return column.cast(pl.String)


def _object_text(value: object) -> str | None:
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return None if value is None else json.dumps(value, ensure_ascii=False, default=str)


def _show_lost_digits(text: pl.Series, values: pl.Series, exact_below: float) -> pl.Series:
    """Write numbers too long to be stored exactly with an exponent, so that they can't pass for serials."""
    rounded = (values.abs() >= exact_below).arg_true()
    return text.scatter(rounded, [f"{x:.14E}" for x in values.gather(rounded)]) if len(rounded) else text


def _rows(columns: Sequence[pl.Series], values: Sequence[pl.Series]) -> pl.DataFrame:
    rows = numbered(_as_lists([column.fill_null("") for column in columns]))
    return rows.with_columns(numbers=_as_lists(values)) if values else rows


def _as_lists(columns: Sequence[pl.Series]) -> pl.Series:
    return pl.select(pl.concat_list(columns)).to_series() if columns else pl.Series()
