"""Declare a result table, and put it together so that one model's error cannot stop the others."""

import logging
import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import chain
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from pipeline.common.remarks import Remark
from pipeline.results.helpers.inputs import Input, Shared, with_sources
from pipeline.results.helpers.model import MODELS, Model
from pipeline.store.remarks import remark_columns
from pipeline.store.tables import MODEL, Column, Table

log = logging.getLogger(__name__)

Rows = dict[str, Any]
"""Rows by column: a list or array with an element a row, or one value for all. Columns left out are NULL."""

Values = list[Any] | NDArray[Any]
"""A column of one model's rows. In an array of numbers, NaN stands for NULL."""

NO_ROWS: Rows = {"model": []}


@dataclass(frozen=True, eq=False)
class Method:
    """A result table and the way to compute it, as `method` declares them."""

    table: Table
    rows_of: Callable[..., Rows]
    subjects: Shared
    inputs: Mapping[str, Input]
    variants: Mapping[str, Collection[str | None]]

    @property
    def sources(self) -> set[Input]:
        return set(with_sources([self.subjects, *self.inputs.values()]))

    @property
    def queries(self) -> tuple[str, ...]:
        return tuple(sorted(source for source in self.sources if isinstance(source, str)))

    def tabulate(self, read: Callable[[Input], Any]) -> tuple[pl.DataFrame, set[Remark]]:
        """Compute the table from what `read` gives, and its remarks, of which Polars keeps only the text.

        A call of `rows_of` that raises, or returns NaN or infinity, is logged and leaves one row with a
        status; in a table without a status it leaves none.
        """
        _reuse_freed_memory()
        schema = {column.name: column.polars_type for column in self.table.columns}
        labels = [{name: kind} for name, kinds in self.variants.items() for kind in kinds] or [{}]
        shared = {name: read(source) for name, source in self.inputs.items() if isinstance(source, Shared)}
        selected = {name: read(source) for name, source in self.inputs.items() if name not in shared}
        columns: dict[str, list[Values]] = {name: [] for name in schema}
        for model, subject in read(self.subjects).items():
            own = {name: frames[model] for name, frames in selected.items()}
            for label in labels:
                expand = partial(_expand, self.table, {"model": model, **label})
                try:
                    block = expand(self.rows_of(subject, **label, **own, **shared))
                except Exception as error:
                    log.exception("%s could not be computed for %s", self.table.name, model)
                    block = expand(_error_row(subject, error, schema))
                for name, values in block.items():
                    columns[name].append(values)
        frame = pl.DataFrame([_series(name, blocks, schema[name]) for name, blocks in columns.items()])
        cells = (cell for name in remark_columns(schema) for block in columns[name] for cell in block)
        return frame, {cell for cell in cells if isinstance(cell, Remark)}


def method(
    name: str,
    about: str,
    *columns: Column,
    group: str,
    subjects: Shared = MODELS,
    inputs: Mapping[str, Input] | None = None,
    variants: Mapping[str, Collection[str | None]] | None = None,
) -> Callable[[Callable[..., Rows]], Method]:
    """Declare a table with `model` and these columns, on the function that returns one model's rows.

    The function is called with each of `subjects`, which maps model names to field models, labs or designs.
    It gets each of `inputs` by name: that model's own rows of a SELECT, or a `Shared` object whole. With
    `variants={"law": ("a", "b")}` it is called with `law="a"` and with `law="b"`, which fill that column.
    """
    table = Table(name, about, (MODEL, *columns), group=group)
    return lambda rows_of: Method(table, rows_of, subjects, inputs or {}, variants or {})


def stacked(rows: Sequence[Rows]) -> Rows:
    """Stack single rows, which may fill different columns, into one block."""
    return {name: [row.get(name) for row in rows] for name in set().union(*rows)}


@cache
def _reuse_freed_memory() -> None:
    """Free one large block, as glibc keeps freed memory only up to twice the largest (mallopt(3)).

    Without this block, the estimators' arrays of a megabyte are paged in anew for every model.
    """
    bytes(16 * 2**20)


def _error_row(subject: object, error: Exception, schema: dict[str, Any]) -> Rows:
    if "status" not in schema:
        return NO_ROWS
    kind = type(error).__name__
    status = Remark("unexpected_error", "an unexpected error stopped this estimate ({error})", error=kind)
    # The error's own message could name another model.
    row: Rows = {"status": status.detailed(error=f"{kind}: {error}")}
    if isinstance(subject, Model) and "month" in schema:
        row["month"] = subject.cut_off.replace(day=1)
    return row


def _expand(table: Table, labels: Rows, rows: Rows) -> dict[str, Values]:
    """Return every column of the table, all of one length."""
    given = labels | rows
    (length,) = {len(value) for value in given.values() if isinstance(value, list | np.ndarray)} or {1}
    block: dict[str, Values] = {}
    for column in table.columns:
        value, is_number = given.pop(column.name, None), column.type == "DOUBLE"
        if not isinstance(value, np.ndarray):
            block[column.name] = values = value if isinstance(value, list) else [value] * length
            is_finite = not is_number or all(map(math.isfinite, filter(None, values)))
        elif is_number:
            numbers, is_null = np.asarray(value, dtype=float), np.ma.getmask(value)
            is_finite = bool((np.isfinite(numbers) | is_null).all())
            block[column.name] = np.where(is_null, np.nan, numbers)
        else:
            block[column.name], is_finite = value if _is_plain(value) else value.tolist(), True
        if not is_finite:
            raise ArithmeticError(f"{column.name} is not a finite number")
    if given:
        raise KeyError(f"{table.name} has no column {', '.join(given)}")
    return block


def _is_plain(values: NDArray[Any]) -> bool:
    """Tell whether these are counts or dates without a mask, which Polars takes without conversion."""
    return type(values) is np.ndarray and values.dtype in (np.int64, "datetime64[D]")


def _series(name: str, blocks: list[Values], kind: pl.DataType) -> pl.Series:
    arrays = [block for block in blocks if isinstance(block, np.ndarray)]
    if arrays and kind == pl.Float64:
        numbers = np.concatenate([np.asarray(block, dtype=float) for block in blocks])
        return pl.Series(name, numbers, nan_to_null=True)
    if arrays and sum(map(len, arrays)) == sum(map(len, blocks)):
        return pl.Series(name, np.concatenate(arrays), dtype=kind)
    lists = (block.tolist() if isinstance(block, np.ndarray) else block for block in blocks)
    return pl.Series(name, list(chain.from_iterable(lists)), dtype=kind)
