"""Evaluate asset checks: the SELECTs of offending rows, and what a step had to leave undone."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import dagster as dg

from pipeline.orchestration.assets.metadata import markdown
from pipeline.orchestration.context import RunContext
from pipeline.store.checks import Check

_OFFENDING_ROWS = 20

Findings = tuple[int, str]
"""How many offences a check has found, and a Markdown table of the first ones."""


@dataclass(frozen=True)
class AssetCheck:
    name: str
    about: str
    find: Callable[[RunContext, Sequence[str] | None], Findings | None]
    """Takes what the asset's work left undone, or None if only the check was run. Returns None to skip."""
    severity: dg.AssetCheckSeverity = dg.AssetCheckSeverity.ERROR
    is_blocking: bool = False

    def result(self, asset: dg.AssetKey, findings: Findings) -> dg.AssetCheckResult:
        count, rows = findings
        return dg.AssetCheckResult(
            asset_key=asset,
            check_name=self.name,
            passed=not count,
            severity=self.severity,
            metadata={"found": count, "rows": dg.MetadataValue.md(rows)} if count else {},
        )


def table_check(check: Check) -> AssetCheck:
    """Wrap a SELECT of offending rows. If a blocking one finds any, that is the run's error."""

    def find(run: RunContext, _: object) -> Findings:
        def look() -> list[Any]:
            found = run.db.sql(check.query.select)
            rows = found.fetchall()
            first = [
                f"{name} {cell}" for row in rows[:1] for name, cell in zip(found.columns, row, strict=True)
            ]
            return [len(rows), ", ".join(first), markdown(found.columns, rows[:_OFFENDING_ROWS])]

        count, first, rows = run.build.memo.recall(f"{check.table} {check.name}", check.query.reads, look)
        if count and check.is_blocking:
            run.outcome.errors.append(
                f"The check {check.name} of {check.table} failed on {count:,} rows. "
                f"It asks: {check.query.about} The first row: {first}."
            )
        return count, rows

    severity = dg.AssetCheckSeverity.WARN if check.level == "warning" else dg.AssetCheckSeverity.ERROR
    return AssetCheck(check.name, check.query.about, find, severity, check.is_blocking)


def unfinished_check(name: str, about: str) -> AssetCheck:
    """Make a check that fails if its asset's work left something undone. The run goes on."""
    return AssetCheck(name, about, lambda _, problems: None if problems is None else _listed(problems))


def _listed(problems: Sequence[str]) -> Findings:
    return len(problems), markdown(["problem"], [[problem] for problem in problems[:_OFFENDING_ROWS]])


nothing_left_undone = AssetCheck(
    "nothing_left_undone",
    "No file was refused, no report failed and no mail is waiting. It comes last, so it holds nothing up.",
    lambda run, problems: None if problems is None else _listed(run.outcome.unfinished),
    is_blocking=True,
)
"""The check that keeps a run from showing as a success when `fieldlife run` would exit with status 3."""
