"""Unpack workbooks and Parquet files in a separate process.

On a damaged file the native readers may loop for ever or abort on a huge allocation, which no `except` can
catch. This script runs on its own and imports nothing of the package, so that it starts quickly. It answers
each pickled request on standard input until that is closed.
"""

import contextlib
import pickle
import re
import resource
import signal
import sys
from typing import Any, Literal

import fastexcel
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

_ERROR_CELLS = {"Div0": "#DIV/0!", "NA": "#N/A", "Name": "#NAME?", "Ref": "#REF!", "Num": "#NUM!"}
_NEEDS_EXACT_VALUE = r"^-?(0|\d+\.\d+|\d{16,})$"
"""The text for which a cell's number is loaded too.

As text, a number cell keeps only nine decimals, and can't be told from a text cell.
"""


class _Beyond(Exception):
    """The error for an exceeded limit. Its arguments are the limit's name and the amount found."""


def _check(limits: dict[str, int], **amounts: int) -> None:
    for name, amount in amounts.items():
        if amount > limits[name]:
            raise _Beyond(name, amount)


def _parquet(data: bytes, limits: dict[str, int]) -> Any:
    file = pq.ParquetFile(pa.BufferReader(data))
    about = file.metadata
    size = sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups))
    _check(limits, columns=about.num_columns, cells=about.num_rows * about.num_columns, bytes=size)
    table = file.read(use_threads=False)
    table.validate(full=True)
    return table


def _workbook(data: bytes, limits: dict[str, int]) -> list[dict[str, Any]]:
    book = fastexcel.read_excel(data)
    _check(limits, sheets=len(book.sheet_names))

    def load(index: int, cells_as: Literal["string", "float", "boolean"]) -> fastexcel.ExcelSheet:
        return book.load_sheet(index, header_row=None, skip_rows=0, dtypes=cells_as)

    sheets, cells = [], 0
    for index, name in enumerate(book.sheet_names):
        sheet = load(index, "string")
        cells += sheet.width * sheet.height
        _check(limits, sheet_cells=cells, columns=sheet.width)
        text, errors = _text(sheet)
        numbers = None
        if any(pc.any(pc.match_substring_regex(column, _NEEDS_EXACT_VALUE)).as_py() for column in text):
            # Text that looks like a number is read as a float too, but only a number cell as a boolean.
            floats, flags = (load(index, cells_as).to_arrow().columns for cells_as in ("float", "boolean"))
            numbers = [pc.if_else(pc.is_valid(flag), x, None) for x, flag in zip(floats, flags, strict=True)]
        is_hidden = sheet.visible != "visible"
        sheets.append(
            {"name": name, "is_hidden": is_hidden, "text": text, "errors": errors, "numbers": numbers}
        )
    return sheets


def _text(sheet: fastexcel.ExcelSheet) -> tuple[list[Any], list[tuple[int, int, str]]]:
    """Return the columns, and the error cells that would otherwise pass for empty ones."""
    if not sheet.width * sheet.height:
        return [], []
    batch, found = sheet.to_arrow_with_errors()
    errors = []
    for error in found.errors if found else ():
        name = re.search(r"Error\((\w+)\)", error.detail)
        errors.append((*error.position, _ERROR_CELLS.get(name[1] if name else "", "#VALUE!")))
    return batch.columns, errors


def _serve() -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    while True:
        form, data, limits = pickle.load(sys.stdin.buffer)
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (limits["memory"], limits["memory"]))
        signal.alarm(limits["seconds"])
        try:
            answer = ("read", (_parquet if form == "parquet" else _workbook)(data, limits))
        except _Beyond as beyond:
            answer = ("beyond", beyond.args)
        except BaseException as error:
            answer = ("damaged", str(error))
        signal.alarm(0)
        pickle.dump(answer, sys.stdout.buffer)
        sys.stdout.buffer.flush()
        del answer, data


if __name__ == "__main__":
    with contextlib.suppress(EOFError):
        _serve()
