"""Turn plain functions of the run's context into Dagster's assets."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import dagster as dg

from pipeline.errors import FieldlifeError, explain
from pipeline.orchestration.assets.checks import AssetCheck, table_check
from pipeline.orchestration.assets.metadata import describe
from pipeline.orchestration.context import RunContext
from pipeline.store.checks import checks_of
from pipeline.store.tables import Table

RESOURCE = "night"
"""The key of the resource that gives the run's context. Users' run configurations name it."""
_TRIAL = {"published": False, "note": "This run is a trial on a private copy. The warehouse is unchanged."}

Work = Callable[[RunContext], Mapping[str, Any] | None]
"""Makes assets, and may return metadata for them."""


@dataclass(frozen=True)
class Task:
    """One call that makes one or more assets."""

    name: str
    specs: Mapping[str, dg.AssetSpec]
    reads: frozenset[str]
    work: Work
    checks: Sequence[tuple[str, AssetCheck]]
    """The checks that follow the work, each with the name of its asset."""
    tables: Sequence[Table] = ()


def asset_key(name: str) -> dg.AssetKey:
    return dg.AssetKey(name.split("."))


def asset_name(key: dg.AssetKey) -> str:
    return ".".join(key.path)


def group_of(table: Table) -> str:
    return table.group or table.layer.replace("staging", "clean")


def table_task(
    tables: Sequence[Table], reads: Iterable[str], work: Work, kind: str, *extra: AssetCheck, name: str = ""
) -> Task:
    """Declare work that writes tables. They get their own checks, and the first gets the `extra` ones."""
    reads = frozenset(reads)
    specs = {
        table.name: _spec(table.name, table.about, reads, group_of(table), {kind, "duckdb"})
        for table in tables
    }
    checks = [(table.name, table_check(check)) for table in tables for check in checks_of(table)]
    checks += [(tables[0].name, check) for check in extra]
    return Task(name or tables[0].name, specs, reads, work, checks, tables)


def action_task(name: str, about: str, after: Iterable[str], work: Work, *checks: AssetCheck) -> Task:
    """Declare work that writes no table. `name` is `group.asset`."""
    reads = frozenset(after)
    spec = _spec(name, about, reads, name.partition(".")[0], set())
    return Task(name, {name: spec}, reads, work, [(name, check) for check in checks])


def _spec(name: str, about: str, reads: Iterable[str], group: str, kinds: set[str]) -> dg.AssetSpec:
    deps = map(asset_key, sorted(reads))
    return dg.AssetSpec(asset_key(name), deps=deps, description=about, group_name=group, kinds=kinds)


def step(name: str, tasks: Sequence[Task], priority: int = 0) -> dg.AssetsDefinition:
    """Make a step that does the selected ones of these tasks in order, until a blocking check fails."""

    @dg.multi_asset(
        name=f"fieldlife_{name}",
        specs=[spec for task in tasks for spec in task.specs.values()],
        check_specs=[
            dg.AssetCheckSpec(
                check.name, asset=asset_key(asset), description=check.about, blocking=check.is_blocking
            )
            for task in tasks
            for asset, check in task.checks
        ],
        can_subset=True,
        required_resource_keys={RESOURCE},
        op_tags={"dagster/priority": priority},
    )
    def run_tasks(context: dg.AssetExecutionContext) -> Iterator[Any]:
        run: RunContext = getattr(context.resources, RESOURCE)
        errors = len(run.outcome.errors)
        for task in tasks:
            try:
                yield from _do(task, run, context)
            except Exception as error:
                run.outcome.errors.append(f"{task.name}: {explain(error)}")
                raise dg.Failure(explain(error), allow_retries=False) from error
            if len(run.outcome.errors) > errors:
                raise dg.Failure(run.outcome.errors[errors], allow_retries=False)

    return run_tasks


def _do(task: Task, run: RunContext, context: dg.AssetExecutionContext) -> Iterator[Any]:
    """Yield the task's materialisations and check results, as far as they are selected."""
    left_undone = None
    if selected := [name for name, spec in task.specs.items() if spec.key in context.selected_asset_keys]:
        if task.reads & run.selected - run.finished:
            raise FieldlifeError(
                "Fieldlife's assets share one private build, so they must run in one process. "
                "Launch them from the job `nightly`, or with the in-process executor."
            )
        run.watcher.step(task.name)
        start, earlier = time.perf_counter(), len(run.outcome.unfinished)
        metadata: dict[str, Any] = {
            **(task.work(run) or {}),
            "seconds": round(time.perf_counter() - start, 3),
        }
        left_undone = run.outcome.unfinished[earlier:]
        run.build.memo.stamp_anew(run.db, task.tables)
        run.finished.update(task.specs)
        tables = {table.name: table for table in task.tables}
        for name in selected:
            own: dict[str, Any] = (
                describe(run, tables[name]) | (_TRIAL if run.is_trial else {}) if tables else {}
            )
            yield dg.MaterializeResult(asset_key=asset_key(name), metadata=metadata | own)
    for asset, check in task.checks:
        key = dg.AssetCheckKey(asset_key(asset), check.name)
        if key in context.selected_asset_check_keys:
            if findings := check.find(run, left_undone):
                yield check.result(key.asset_key, findings)
        elif selected and check.is_blocking:
            check.find(run, left_undone)  # Leaving it out of a selection must not let wrong tables through.
