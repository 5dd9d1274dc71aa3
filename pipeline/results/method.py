"""What a method is, and how its table is put together so that one model cannot stop the others."""

import logging
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Protocol

import numpy as np
import polars as pl

from pipeline.results.model import Model
from pipeline.tables import Table

log = logging.getLogger(__name__)

Rows = dict[str, Any]
"""By column: a list or array with an element a row, or one value for all rows. Columns left out are NULL."""

NO_ROWS: Rows = {"model": []}

_TYPES: dict[str | None, type[pl.DataType]] = {
    "VARCHAR": pl.String,
    "BIGINT": pl.Int64,
    "DOUBLE": pl.Float64,
    "DATE": pl.Date,
    "BOOLEAN": pl.Boolean,
}


class Named(Protocol):
    @property
    def name(self) -> str: ...


@dataclass(frozen=True)
class Method:
    table: Table
    compute: Callable[..., pl.DataFrame]
    """Takes the models, and each of `inputs` under its name."""
    inputs: Mapping[str, str] = field(default_factory=dict)
    """What it needs beyond a `Model`: SELECTs with a `model` column, passed as a frame for each model."""


def tabulate(
    table: Table, models: Sequence[Named], rows_of: Callable[..., Rows], **kinds: Sequence[str | None]
) -> pl.DataFrame:
    """The table, from `rows_of(model)` for each model in turn.

    With a keyword such as `method=("ml", "weibayes")`, it is `rows_of(model, method=...)` for each, and that
    column is filled in. A call that raises, or returns NaN or infinity, is logged and leaves one row with a
    status; in a table without a status it leaves none.
    """
    schema = {column.name: _TYPES[column.type] for column in table.columns}
    labels = [{name: kind} for name, values in kinds.items() for kind in values] or [{}]
    columns: dict[str, list[Any]] = {name: [] for name in schema}
    for model in models:
        for label in labels:
            expand = partial(_expand, table, {"model": model.name, **label})
            try:
                block = expand(rows_of(model, **label))
            except Exception as error:
                log.exception("%s could not be computed for %s", table.name, model.name)
                block = expand(_error_row(model, error, schema))
            for name, values in block.items():
                columns[name] += values
    return pl.DataFrame(columns, schema=schema)


def stacked(rows: Sequence[Rows]) -> Rows:
    """Single rows, which may fill different columns, as one block."""
    return {name: [row.get(name) for row in rows] for name in set().union(*rows)}


def _error_row(model: Named, error: Exception, schema: dict[str, Any]) -> Rows:
    if "status" not in schema:
        return NO_ROWS
    row: Rows = {"status": f"an unexpected error stopped this estimate ({type(error).__name__}: {error})"}
    return (
        row | {"month": model.cut_off.replace(day=1)}
        if isinstance(model, Model) and "month" in schema
        else row
    )


def _expand(table: Table, labels: Rows, rows: Rows) -> dict[str, list[Any]]:
    """Every column of the table as a list, all of one length."""
    given = labels | {name: v.tolist() if isinstance(v, np.ndarray) else v for name, v in rows.items()}
    (length,) = {len(value) for value in given.values() if isinstance(value, list)} or {1}
    block = {}
    for column in table.columns:
        value = given.pop(column.name, None)
        block[column.name] = value if isinstance(value, list) else [value] * length
        if column.type == "DOUBLE" and not all(map(math.isfinite, filter(None, block[column.name]))):
            raise ArithmeticError(f"{column.name} is not a finite number")
    if given:
        raise KeyError(f"{table.name} has no column {', '.join(given)}")
    return block
