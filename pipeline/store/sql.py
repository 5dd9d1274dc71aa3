"""The SELECTs in `sql/`. A file is a table, and says all that is known about it.

The comment on top describes the table. Each column of the last, unindented SELECT stands on a line that
ends with its name and, unless it is a shared column, a comment; `staging` tables are private and need none.
The tables that a file names are its dependencies. If the comment says "It is a view", no rows are stored.
A view is run by analysts' clients, back to DuckDB 1.4, which can't read `if(...)` in one.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from pipeline.common.bundled import bundled
from pipeline.store.tables import LAYERS, SHARED_COLUMNS, Column, Table

_VIEW = "It is a view"
_TABLE_NAME = re.compile(rf"\b(?:{'|'.join(LAYERS)})\.\w+")


@dataclass(frozen=True)
class Query:
    about: str
    select: str
    reads: tuple[str, ...]

    @classmethod
    def from_file(cls, path: Path) -> "Query":
        text = path.read_text(encoding="utf-8")
        header = re.match(r"(--.*\n)*", text)
        about = " ".join(re.sub(r"(?m)^--", "", header[0] if header else "").split())
        return cls(about, text, tables_in(text))


def tables_in(*selects: str) -> tuple[str, ...]:
    code = re.sub(r"--.*|'[^']*'", "", "\n".join(selects))
    return tuple(sorted(set(_TABLE_NAME.findall(code))))


def sql_tables() -> Iterator[tuple[Table, Query]]:
    for layer in LAYERS:
        for path in sorted((bundled("sql") / layer).glob("*.sql")):
            query = Query.from_file(path)
            columns = () if layer == "staging" else _described_columns(query.select)
            yield Table(f"{layer}.{path.stem}", query.about, columns, _VIEW in query.about), query


def _described_columns(select: str) -> tuple[Column, ...]:
    last_select = re.findall(r"(?ms)^select\n(.*?)^from ", select)[-1]
    columns = []
    for line in last_select.splitlines():
        code, _, about = line.partition(" -- ")
        name = re.findall(r"\w+", code)[-1]
        columns.append(Column(name, about.strip() or SHARED_COLUMNS[name].about))
    return tuple(columns)
