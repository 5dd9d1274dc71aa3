"""A DuckDB connection, and described tables written to it."""

import hashlib
from pathlib import Path

import duckdb
import polars as pl

from pipeline.tables import Table

Connection = duckdb.DuckDBPyConnection


def connect(path: Path | None = None) -> Connection:
    """In memory without a path. It never fetches an extension, and older clients can open its file."""
    db = duckdb.connect(
        str(path or ":memory:"),
        config={"autoinstall_known_extensions": False, "storage_compatibility_version": "v1.4.0"},
    )
    db.execute("set enable_progress_bar = false")
    return db


def create(db: Connection, table: Table, select: str | None = None) -> None:
    """Makes the table anew, from a query or else empty, with its descriptions as comments."""
    columns = ", ".join(f'"{column.name}" {column.type}' for column in table.columns)
    db.execute(f"create schema if not exists {table.layer}")
    db.execute(f"create or replace table {table.name} " + (f"as {select}" if select else f"({columns})"))
    comments = [f"comment on table {table.name} is {_literal(table.about)}"]
    comments += [f'comment on column {table.name}."{c.name}" is {_literal(c.about)}' for c in table.columns]
    db.execute(f"begin; {'; '.join(comments)}; commit")


def append(db: Connection, table: Table, rows: pl.DataFrame) -> None:
    if rows.height:
        db.register("new_rows", rows.to_arrow())
        db.execute(f"insert into {table.name} by name select * from new_rows")
        db.unregister("new_rows")


def write(db: Connection, table: Table, rows: pl.DataFrame) -> None:
    create(db, table)
    append(db, table, rows)


def row_count(db: Connection, name: str) -> int:
    return int(db.execute(f"select count(*) from {name}").fetchall()[0][0])


def digest(db: Connection) -> str:
    """Stands for all tables' columns and rows, in whatever order the rows lie."""
    tables = db.execute("select schema_name || '.' || table_name, sql from duckdb_tables() order by 1")
    contents = [
        (definition, db.execute(f"select count(*), sum(hash(t)) from {name} as t").fetchall())
        for name, definition in tables.fetchall()
    ]
    return hashlib.sha256(repr(contents).encode()).hexdigest()


def _literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"
