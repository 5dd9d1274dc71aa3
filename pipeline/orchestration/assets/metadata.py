"""Describe a table for Dagster's UI: its columns, its row count and its first rows."""

import re
from collections.abc import Sequence
from typing import Any

import dagster as dg

from pipeline.orchestration.context import RunContext
from pipeline.store import database
from pipeline.store.tables import Table

_PREVIEW_ROWS = 5
_LARGE_HOME_ROWS = 2_000_000
_LONGEST_CELL = 300
_NOT_PREVIEWED = {"extra"}
"""Unmapped columns may hold customers' names, which have no place in the run history."""


def describe(run: RunContext, table: Table) -> dict[str, Any]:
    """Return a table's metadata. A large home's view shows only its columns, since counting it is slow."""
    memo = run.build.memo

    def look() -> list[Any]:
        rows = run.db.sql(f"from {table.name}")
        types = dict(zip(rows.columns, map(str, rows.types), strict=True))
        if table.is_view and sum(file.rows for file in memo.files.values()) > _LARGE_HOME_ROWS:
            return [types, None, None]
        shown = rows.select(", ".join(f'"{name}"' for name in rows.columns if name not in _NOT_PREVIEWED))
        preview = markdown(shown.columns, shown.limit(_PREVIEW_ROWS).fetchall())
        return [types, database.row_count(run.db, table.name), preview]

    types, row_count, preview = memo.recall(table.name, [table.name], look)
    about = {column.name: column.about for column in table.columns}
    schema = [dg.TableColumn(name, type_, description=about.get(name)) for name, type_ in types.items()]
    described = {"dagster/table_name": table.name, "dagster/column_schema": dg.TableSchema(schema)}
    if preview is None:
        return described
    return described | {"dagster/row_count": row_count, "preview": dg.MetadataValue.md(preview)}


def markdown(columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    lines = [list(map(_cell, columns)), ["---"] * len(columns), *(list(map(_cell, row)) for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _cell(value: Any) -> str:
    """Escape every sign that Markdown could act on, so that users' text stays text."""
    text = "" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(text.split())[:_LONGEST_CELL])
