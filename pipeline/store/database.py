"""Connect to DuckDB, and write described tables to it."""

from itertools import starmap
from pathlib import Path

import duckdb
import polars as pl

from pipeline.store.tables import LAYERS, Table

Connection = duckdb.DuckDBPyConnection

_NEARLY_UNIQUE = {"serial", "serial_key", "unit", "unit_key", "ticket", "extra"}
"""Compressing such columns takes four times as long as writing them, and saves little."""


def connect(path: Path | None = None, memory_gb: float | None = None) -> Connection:
    """Open a file, or memory. DuckDB never fetches an extension, and older clients can open the file."""
    db = duckdb.connect(
        str(path or ":memory:"),
        config={"autoinstall_known_extensions": False, "storage_compatibility_version": "v1.4.0"},
    )
    limit(db, memory_gb)
    # A build is thrown away after a crash, and is synced when it is published.
    db.execute("set fsync_mode = 'none'")
    for layer in LAYERS:
        db.execute(f"create schema if not exists {layer}")
    return db


def limit(db: Connection, memory_gb: float | None) -> None:
    """Make DuckDB spill to the disk beyond so much memory, and print nothing."""
    db.execute("set enable_progress_bar = false")
    if memory_gb:
        db.execute(f"set memory_limit = '{round(memory_gb * 1024)} MiB'")


def create(db: Connection, table: Table, select: str | None = None) -> None:
    """Make the table anew, from a query or else empty, with its descriptions as comments."""
    if table.is_view:
        statements = [f"create or replace view {table.name} as {select}"]
    elif select and table.columns and _NEARLY_UNIQUE.isdisjoint(column.name for column in table.columns):
        statements = [f"create or replace table {table.name} as {select}"]
    else:
        types = {column.name: column.type for column in table.columns}
        if select:
            rows = db.sql(select)
            types = dict(zip(rows.columns, map(str, rows.types), strict=True))
        columns = ", ".join(starmap(definition, types.items()))
        statements = [f"create or replace table {table.name} ({columns})"]
        statements += [f"insert into {table.name} {select}"] if select else []
    if table.layer != "staging":
        kind = "view" if table.is_view else "table"
        statements += [f"comment on {kind} {table.name} is {_literal(table.about)}"]
        statements += [
            f'comment on column {table.name}."{c.name}" is {_literal(c.about)}' for c in table.columns
        ]
    db.begin()
    try:
        db.execute("\n;".join(statements))
    except BaseException:
        db.rollback()
        raise
    db.commit()


def definition(name: str, type_: str, like: str | None = None) -> str:
    """Return the SQL that defines a column, which is stored as one called `like` would be."""
    return f'"{name}" {type_}{" using compression uncompressed" if (like or name) in _NEARLY_UNIQUE else ""}'


def append(db: Connection, name: str, rows: pl.DataFrame) -> None:
    if rows.height:
        filled = [column.name for column in rows.iter_columns() if column.null_count() < rows.height]
        db.register(
            "new_rows", rows.select(filled or rows.columns).to_arrow(compat_level=pl.CompatLevel.newest())
        )
        db.execute(f"insert into {name} by name select * from new_rows")
        db.unregister("new_rows")


def write(db: Connection, table: Table, rows: pl.DataFrame) -> None:
    create(db, table)
    append(db, table.name, rows)


def row_count(db: Connection, name: str) -> int:
    return int(db.execute(f"select count(*) from {name}").fetchall()[0][0])


def digest(db: Connection, name: str) -> str:
    """Return a digest of a table's rows, in whatever order they lie."""
    return str(db.execute(f"select count(*), sum(hash(t)) from {name} as t").fetchall()[0])


def _literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"
