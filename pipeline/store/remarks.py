"""Keep the codes and values of statuses and notes in a private table, as published tables hold only text.

A cell's whole text is the key. It shows all its values, so a model's row leads to nothing of another's.
"""

import json
import re
from collections.abc import Iterable

import polars as pl

from pipeline.common.bundled import bundled
from pipeline.common.remarks import Remark, Sentence
from pipeline.store import database
from pipeline.store.database import Connection

_STORED = "staging.stored_remarks"
_IN_SQL = re.compile(r"/\* @remark (\w+) \*/\s*'((?:[^']|'')*)'")


def remark_columns(names: Iterable[str]) -> list[str]:
    return [name for name in names if name.endswith(("status", "note", "advice", "caveat"))]


def sql_remarks() -> list[Remark]:
    """Return the statuses that `sql/` declares, each as `/* @remark code */ 'text'`."""
    sources = (path.read_text("utf-8") for path in sorted(bundled("sql").rglob("*.sql")))
    return [Remark(code, text.replace("''", "'")) for sql in sources for code, text in _IN_SQL.findall(sql)]


def write_remarks(db: Connection, table: str, rows: pl.DataFrame, made: Iterable[str]) -> None:
    """Replace one table's remarks: those `made` for its rows, and those that it copies from other tables.

    Each table has entries of its own, so they stay right while it is kept and others are rebuilt.
    """
    if not (columns := remark_columns(rows.columns)):
        return
    known = _stored(db) | {remark: remark for remark in made if isinstance(remark, Remark)}
    texts = sorted({text for name in columns for text in rows[name].unique()} & known.keys())
    entries = [{"source": table, "text": t, "sentences": json.dumps(known[t].sentences)} for t in texts]
    db.execute(f"create table if not exists {_STORED} (source varchar, text varchar, sentences varchar)")
    db.execute(f"delete from {_STORED} where source = ?", [table])
    database.append(db, _STORED, pl.DataFrame(entries))


def read_remarks(db: Connection) -> dict[str, Remark]:
    """Return every remark in the warehouse, by its published text."""
    return {remark: remark for remark in sql_remarks()} | _stored(db)


def _stored(db: Connection) -> dict[str, Remark]:
    if not db.execute(
        "from duckdb_tables() where schema_name || '.' || table_name = ?", [_STORED]
    ).fetchall():
        return {}
    rows = db.execute(f"select distinct text, sentences from {_STORED} order by all").fetchall()
    return {text: Remark.of(text, map(Sentence._make, json.loads(sentences))) for text, sentences in rows}
