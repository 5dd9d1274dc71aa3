"""Publish the warehouse that a run has built, and write out its rejected rows."""

from collections.abc import Mapping, Set

from pipeline.errors import FieldlifeError
from pipeline.orchestration.context import RunContext
from pipeline.orchestration.steps.summary import summarise
from pipeline.reports.workbook.rejected import write_rejected_workbooks

Dependencies = Mapping[str, Set[str]]
"""The names that each asset reads, by its own name."""


def stale_tables(dependencies: Dependencies, updated: Set[str]) -> list[str]:
    """Return the tables that would be older than their inputs if only `updated` were brought up to date."""
    return [name for name, reads in dependencies.items() if name not in updated and reads & updated]


def publish_warehouse(dependencies: Dependencies, run: RunContext) -> dict[str, object]:
    if stale := stale_tables(dependencies, run.finished_tables):
        newer = sorted(run.finished_tables & set().union(*(dependencies[name] for name in stale)))
        raise FieldlifeError(
            f"Nothing is published, since {stale[0]} would be older than the tables that it is made from. "
            f"Select everything downstream of these too: {', '.join(newer)}."
        )
    is_changed = run.build.publish()
    run.outcome.is_published = True
    run.outcome.done["Warehouse"] = f"{run.home.warehouse}{'' if is_changed else ' (unchanged)'}"
    summarise(run)
    return {"path": run.home.warehouse, "changed": is_changed}


def write_rejected_rows(run: RunContext) -> dict[str, list[str]]:
    return {"workbooks": [path.name for path in write_rejected_workbooks(run.db, run.home.rejected)]}
