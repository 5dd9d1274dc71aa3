"""Read the SELECTs in `sql/`, each of which defines and describes one table.

docs/developing.md gives the format. DuckDB's own parser finds a query's columns and the tables that it
reads, so letter case, quoting and layout make no difference.
"""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any

import duckdb

from pipeline.common.bundled import bundled
from pipeline.errors import FieldlifeError
from pipeline.store.tables import LAYERS, SHARED_COLUMNS, Column, Table

_DIRECTIVES = {"materialized": "table|view", "group": "[a-z_]+"}
"""The pattern of the values that each `-- @name value` line accepts."""
_TRAILING_COMMENT = re.compile(r"'[^']*'|\n\s*--.*|--(.*)")
"""Captures a comment that follows code, and passes over text and comments on lines of their own."""

Node = dict[str, Any]


class SqlError(FieldlifeError):
    """A SELECT that can't define a table. The message starts with where it is."""


@dataclass(frozen=True)
class Query:
    about: str
    select: str
    reads: tuple[str, ...]


def read_query(path: Path) -> Query:
    """Read a file that holds a describing comment and one SELECT."""
    text = path.read_text(encoding="utf-8")
    return Query(_header(text, path)[0], text, tables_in(text, path))


def read_table(path: Path) -> tuple[Table, Query]:
    """Read `<layer>/<table>.sql`. Staging tables are private, so their columns need no descriptions."""
    query, layer = read_query(path), path.parent.name
    directives = _header(query.select, path)[1]
    table = Table(
        f"{layer}.{path.stem}",
        query.about,
        () if layer == "staging" else tuple(_described_columns(query.select, path)),
        is_view=directives.get("materialized") == "view",
        group=directives.get("group"),
    )
    return table, query


def sql_tables() -> list[tuple[Table, Query]]:
    return [read_table(path) for layer in LAYERS for path in sorted((bundled("sql") / layer).glob("*.sql"))]


def tables_in(select: str, source: Path | str) -> tuple[str, ...]:
    """Return the warehouse tables that a SELECT reads. Errors name `source`."""
    nodes = list(_walk(_parse(select, source)))
    own = {cte["key"].lower() for node in nodes if "cte_map" in node for cte in node["cte_map"]["map"]}
    names = set()
    for node in nodes:
        if node.get("function_name") in ("query", "query_table"):
            raise SqlError(f"{source}: {node['function_name']}() hides what it reads. Name the table itself.")
        if node.get("type") == "BASE_TABLE":
            schema, table = node["schema_name"].lower(), node["table_name"].lower()
            if schema in LAYERS:
                names.add(f"{schema}.{table}")
            elif schema or table not in own:
                raise SqlError(f"{source}: {table} needs one of the schemas {', '.join(LAYERS)}.")
    return tuple(sorted(names))


def _header(text: str, path: Path) -> tuple[str, Mapping[str, str]]:
    """Split the comment on top of a file into its description and its directives."""
    words, directives = [], {}
    for number, line in enumerate(text.splitlines(), 1):
        if not line.startswith("--"):
            break
        if not (comment := line[2:].strip()).startswith("@"):
            words += comment.split()
            continue
        name, _, value = comment[1:].partition(" ")
        if name not in _DIRECTIVES or not re.fullmatch(_DIRECTIVES[name], value):
            known = " and ".join(f"`@{name} {values}`" for name, values in _DIRECTIVES.items())
            raise SqlError(f'{path}, line {number}: "{comment}" is no directive. There are {known}.')
        directives[name] = value
    if not words:
        raise SqlError(f"{path}, line 1: start the file with a comment that says what a row is.")
    return " ".join(words), directives


def _described_columns(select: str, path: Path) -> Iterator[Column]:
    """Yield each column of the outermost SELECT, described by the comment at the end of its line."""
    node = _parse(select, path)
    while "select_list" not in node:  # The first branch of a union names the columns.
        node = node["children"][0]
    source, items = select.encode(), node["select_list"]  # The parser counts bytes.
    starts = [
        min(part.get("query_location", len(source)) for part in _walk(item))
        for item in (*items, node["from_table"])
    ]
    for number, (item, (start, end)) in enumerate(zip(items, pairwise(starts), strict=True), 1):
        if not (name := item["alias"] or item.get("column_names", [""])[-1]):
            raise SqlError(f"{path}: column {number} has no name. List each column, and name it with `as`.")
        if comments := [found for found in _TRAILING_COMMENT.findall(source[start:end].decode()) if found]:
            yield Column(name, comments[-1].strip())
        elif name in SHARED_COLUMNS:
            yield Column(name, SHARED_COLUMNS[name].about)
        else:
            raise SqlError(f"{path}: describe the column {name} in a comment after its name.")


def _parse(select: str, source: Path | str) -> Node:
    tree = _syntax_tree(select)
    if tree["error"]:
        line = select.encode()[: int(tree.get("position", 0))].count(b"\n") + 1
        raise SqlError(f"{source}, line {line}: {tree['error_message']}")
    if len(tree["statements"]) != 1:
        raise SqlError(f"{source}: it must hold exactly one SELECT.")
    node: Node = tree["statements"][0]["node"]
    return node


@cache
def _syntax_tree(select: str) -> Any:
    return json.loads(duckdb.execute("select json_serialize_sql(?)", [select]).fetchall()[0][0])


def _walk(tree: Any) -> Iterator[Node]:
    """Yield every node of a syntax tree."""
    waiting = [tree]
    while waiting:
        if isinstance(part := waiting.pop(), dict):
            yield part
            waiting += part.values()
        elif isinstance(part, list):
            waiting += part
