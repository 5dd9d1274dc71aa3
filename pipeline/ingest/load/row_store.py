"""Store files' rows, as text and typed, in one table a kind, with `raw.<kind>` and `staging.<kind>` as views.

DuckDB takes as long to write an empty or a repeated column as any other. So a column exists only once some
file fills it, and tidied text is stored only where it differs from its cell.
"""

import polars as pl

from pipeline.common.fields import FIELDS, KINDS, Kind
from pipeline.ingest.columns import TEXT_COLUMNS, TYPED_COLUMNS
from pipeline.ingest.load.raw_tables import RAW, TYPED
from pipeline.store import database
from pipeline.store.tables import FILE_ID, LINE, ROW_ID, SHEET, Column

_ROWS_A_FILE = 10**8
"""The factor of `file_id` in `row_id`, which adds the row's place and so does not depend on other files."""
_ROWS_A_COMMIT = 250_000
"""The rows after which to commit.

A transaction holds on to every frame that it has read, but each small commit is written twice.
"""
_DERIVED_FROM = {"spelling": "model", "serial_key": "serial"}
_IN_BOTH = (ROW_ID, FILE_ID, SHEET, LINE)


class RowStore:
    """A writer of files' rows on a connection of its own. Nothing is sure to be written until `finish`."""

    def __init__(self, db: database.Connection) -> None:
        self._db, self._uncommitted = db, 0
        db.begin()
        self._columns: dict[Kind, set[str]] = {}
        for kind in KINDS:
            db.execute(f"create table if not exists raw.stored_{kind} (row_id bigint, file_id bigint)")
            self._columns[kind] = set(db.sql(f"from raw.stored_{kind}").columns)

    def delete(self, file_id: int) -> None:
        for kind in KINDS:
            self._db.execute(f"delete from raw.stored_{kind} where file_id = ?", [file_id])
        self._commit()  # A table with deleted rows can't gain a column in the same transaction.

    def add(self, kind: Kind, file_id: int, text: pl.DataFrame, typed: pl.DataFrame) -> None:
        given = {_as_cell(column): (column, text[column.name]) for column in TEXT_COLUMNS[kind]}
        for column in TYPED_COLUMNS[kind]:
            values = typed[column.name]
            if cell := _cell_of(column, kind):
                values = _differences(values, text[cell])
            given[column.name] = column, values
        filled = {name: pair for name, pair in given.items() if pair[1].count()}
        for name, (column, _) in filled.items():
            if name not in self._columns[kind]:
                definition = database.definition(name, str(column.type), like=column.name)
                self._db.execute(f"alter table raw.stored_{kind} add column {definition}")
                self._columns[kind].add(name)
        rows = pl.DataFrame({name: values for name, (_, values) in filled.items()}).with_columns(
            row_id=pl.int_range(1, pl.len() + 1) + file_id * _ROWS_A_FILE, file_id=pl.lit(file_id)
        )
        database.append(self._db, f"raw.stored_{kind}", rows)
        self._uncommitted += rows.height
        if self._uncommitted >= _ROWS_A_COMMIT:
            self._commit()

    def finish(self) -> None:
        """Commit the rows and create the views. `raw.files` must exist."""
        self._db.commit()
        for kind in KINDS:
            cells = {c.name: self._stored(kind, _as_cell(c), c) for c in RAW[kind].columns} | {"file": "file"}
            typed = {c.name: self._typed(kind, c) for c in TYPED[kind].columns}
            files = "join raw.files using (file_id)"
            database.create(self._db, RAW[kind], f"{_select(cells)} from raw.stored_{kind} as rows {files}")
            database.create(self._db, TYPED[kind], f"{_select(typed)} from raw.stored_{kind} as rows")

    def _commit(self) -> None:
        self._db.execute("commit; begin")
        self._uncommitted = 0

    def _stored(self, kind: Kind, name: str, column: Column) -> str:
        return f'rows."{name}"' if name in self._columns[kind] else f"null::{column.type}"

    def _typed(self, kind: Kind, column: Column) -> str:
        own = self._stored(kind, column.name, column)
        if cell := _cell_of(column, kind):
            as_cell = self._stored(kind, f"cell_{cell}", column)
            return (
                f"nullif(coalesce({own}, {as_cell}), '')" if column.name in self._columns[kind] else as_cell
            )
        return own


def _as_cell(column: Column) -> str:
    return column.name if column in _IN_BOTH else f"cell_{column.name}"


def _cell_of(column: Column, kind: Kind) -> str | None:
    """Name the cell that a typed column nearly always equals, if there is one.

    Typed text is never empty. So a stored NULL can mean "as the cell", and an empty text NULL.
    """
    cell = _DERIVED_FROM.get(column.name, column.name)
    return (
        cell if kind in ("service", "sales") and column.type == "VARCHAR" and cell in FIELDS[kind] else None
    )


def _differences(tidied: pl.Series, cells: pl.Series) -> pl.Series:
    """Return the tidied text where it differs from its cell, or an empty series if it never does."""
    if tidied.equals(cells):
        return pl.Series(dtype=pl.String)
    return pl.select(pl.when(tidied.ne_missing(cells)).then(tidied.fill_null(""))).to_series()


def _select(expressions: dict[str, str]) -> str:
    return "select " + ", ".join(f'{expression} as "{name}"' for name, expression in expressions.items())
