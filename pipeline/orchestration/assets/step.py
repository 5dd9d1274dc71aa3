"""Makes a Dagster step of a function, with its tables' descriptions, counts, previews and checks."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import dagster as dg

from pipeline.errors import explain
from pipeline.orchestration.context import Night
from pipeline.store import database
from pipeline.store.checks import Check, checks_of
from pipeline.store.tables import Table

Metadata = Mapping[str, Any]
Work = Callable[[Night], Metadata | None]

_PREVIEW_ROWS = 5
_LARGE_HOME_ROWS = 2_000_000
_OFFENDING_ROWS = 20
_LONGEST_CELL = 300
_NOT_PREVIEWED = {"extra"}
"""Unmapped columns may hold customers' names, which have no place in the run history."""


def asset_key(name: str) -> dg.AssetKey:
    return dg.AssetKey(name.split("."))


def table_step(
    name: str,
    tables: Sequence[Table],
    reads: Iterable[str],
    work: Work,
    *,
    kind: str,
    group: str | None = None,
    priority: int = 0,
) -> dg.AssetsDefinition:
    """A step that writes tables. It fails if a blocking check does, so nothing after it runs."""
    checks = [check for table in tables for check in checks_of(table)]
    names = {table.name for table in tables}
    deps = {*reads, *(read for check in checks for read in check.query.reads)} - names
    specs = [
        dg.AssetSpec(
            asset_key(table.name),
            deps=map(asset_key, sorted(deps)),
            description=table.about,
            group_name=group or table.layer.replace("staging", "clean"),
            kinds={kind, "duckdb"},
        )
        for table in tables
    ]

    def results(night: Night) -> list[dg.MaterializeResult[Any] | dg.AssetCheckResult]:
        metadata = dict(work(night) or {})
        night.rebuilt |= names
        night.build.memo.stamp_anew(night.db, tables)
        described: list[dg.MaterializeResult[Any]] = [
            dg.MaterializeResult(asset_key=asset_key(table.name), metadata=metadata | _describe(night, table))
            for table in tables
        ]
        return [*described, *(_run_check(night, check) for check in checks)]

    return _step(name, specs, checks, results, priority)


def action_step(
    name: str, about: str, after: Iterable[str], work: Work, priority: int = 0
) -> dg.AssetsDefinition:
    """A step that writes no table. `name` is `group.asset`."""
    spec = dg.AssetSpec(
        asset_key(name), deps=map(asset_key, sorted(after)), description=about, group_name=name.split(".")[0]
    )
    return _step(name, [spec], [], lambda night: [dg.MaterializeResult(metadata=work(night))], priority)


def _step(
    name: str,
    specs: Sequence[dg.AssetSpec],
    checks: Sequence[Check],
    results: Callable[[Night], Sequence[Any]],
    priority: int,
) -> dg.AssetsDefinition:
    check_specs = [
        dg.AssetCheckSpec(c.name, asset=asset_key(c.table), description=c.query.about, blocking=c.is_blocking)
        for c in checks
    ]

    @dg.multi_asset(
        name=name.replace(".", "__"),
        specs=specs,
        check_specs=check_specs,
        op_tags={"dagster/priority": priority},
    )
    def step(night: dg.ResourceParam[Night]) -> Iterator[Any]:
        night.watcher.step(name)
        try:
            events = results(night)
        except Exception as error:
            night.outcome.errors.append(f"{name}: {explain(error)}")
            raise dg.Failure(explain(error), allow_retries=False) from error
        yield from events

    return step


def _describe(night: Night, table: Table) -> dict[str, Any]:
    """In a large home a view shows only its columns: counting it would take as long as making a table."""
    memo = night.build.memo

    def look() -> list[Any]:
        rows = night.db.sql(f"from {table.name}")
        types = dict(zip(rows.columns, map(str, rows.types), strict=True))
        if table.is_view and sum(file.rows for file in memo.files.values()) > _LARGE_HOME_ROWS:
            return [types, None, None]
        shown = rows.select(", ".join(f'"{name}"' for name in rows.columns if name not in _NOT_PREVIEWED))
        preview = _markdown(shown.columns, shown.limit(_PREVIEW_ROWS).fetchall())
        return [types, database.row_count(night.db, table.name), preview]

    types, row_count, preview = memo.recall(table.name, [table.name], look)
    about = {column.name: column.about for column in table.columns}
    schema = [dg.TableColumn(name, type_, description=about.get(name)) for name, type_ in types.items()]
    described = {"dagster/table_name": table.name, "dagster/column_schema": dg.TableSchema(schema)}
    if preview is None:
        return described
    return described | {"dagster/row_count": row_count, "preview": dg.MetadataValue.md(preview)}


def _run_check(night: Night, check: Check) -> dg.AssetCheckResult:
    def look() -> list[Any]:
        found = night.db.sql(check.query.select)
        rows = found.fetchall()
        first = (
            ", ".join(f"{name} {value}" for name, value in zip(found.columns, *rows[:1], strict=True))
            if rows
            else ""
        )
        return [len(rows), first, _markdown(found.columns, rows[:_OFFENDING_ROWS])]

    count, first, rows = night.build.memo.recall(f"{check.table} {check.name}", check.query.reads, look)
    if count and check.is_blocking:
        night.outcome.errors.append(
            f"The check {check.name} of {check.table} failed on {count:,} rows. "
            f"It asks: {check.query.about} The first row: {first}."
        )
    return dg.AssetCheckResult(
        asset_key=asset_key(check.table),
        check_name=check.name,
        passed=not count,
        severity=dg.AssetCheckSeverity.ERROR if check.is_blocking else dg.AssetCheckSeverity.WARN,
        metadata={"found": count, "rows": dg.MetadataValue.md(rows)} if count else {},
    )


def _markdown(columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    lines = [list(map(_cell, columns)), ["---"] * len(columns), *(list(map(_cell, row)) for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _cell(value: Any) -> str:
    """Users' text stays text: every sign that Markdown could act on is escaped."""
    text = "" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(text.split())[:_LONGEST_CELL])
