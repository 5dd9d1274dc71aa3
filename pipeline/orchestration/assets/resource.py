"""Give runs that Dagster starts the same lock and private build as the command line's."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from logging import Logger
from pathlib import Path

import dagster as dg
from pydantic import Field

from pipeline.orchestration.assets.catalogue import ASSETS, is_trial
from pipeline.orchestration.assets.history import tidy_history
from pipeline.orchestration.assets.step import asset_name
from pipeline.orchestration.context import Options, RunContext
from pipeline.orchestration.runner import open_run
from pipeline.store.home import Home

_KEYS = {key for step in ASSETS for key in step.keys}


@dataclass(frozen=True)
class LogWatcher:
    log: Logger

    def say(self, message: str) -> None:
        self.log.info(message)

    def step(self, name: str) -> None:
        """Do nothing, since Dagster logs each asset itself."""

    def progress(self, task: str, done: int, total: int) -> None:
        if done * 10 // total > (done - 1) * 10 // total:
            self.log.info(f"{task}: {done} of {total}")


class FieldlifeResource(dg.ConfigurableResource[RunContext]):
    """A Fieldlife home, and the options of a run on it."""

    home: str = Field(description="The home's folder.")
    as_of: str | None = Field(default=None, description="YYYY-MM-DD: ignore later records, and mail nothing.")
    reports: bool = Field(default=True, description="Render the reports.")
    email: bool = Field(default=True, description="Mail them.")
    rebuild: bool = Field(default=False, description="Build the selected tables even if nothing has changed.")

    @contextmanager
    def yield_for_execution(self, context: dg.InitResourceContext) -> Iterator[RunContext]:
        assert context.log and context.run and context.instance
        as_of = date.fromisoformat(self.as_of) if self.as_of else None
        options = Options(as_of, self.reports, self.email, self.rebuild)
        home, selected = Home(Path(self.home).resolve()), _planned(context.instance, context.run.run_id)
        if (parent := context.run.parent_run_id) and selected != _planned(context.instance, parent):
            raise dg.Failure(
                "A run's private build ends with it, so it can't be resumed. Re-execute all steps."
            )
        is_whole = len(selected) == len(_KEYS)
        with open_run(home, options, LogWatcher(context.log), is_whole=is_whole) as run:
            run.selected, run.is_trial = selected, is_trial(selected)
            tidy_history(context.instance, home, context.run.run_id)
            if not (is_whole or run.build.memo.tables):
                raise dg.Failure("There is no current warehouse to start from. Materialise all assets first.")
            yield run
        if run.outcome.is_published:
            context.log.info("\n".join(f"{part}: {what}" for part, what in run.outcome.done.items()))
        elif run.finished_tables and not run.outcome.errors:
            context.log.warning("This run's tables were a trial: it did not include publish/warehouse.")
        for message in run.outcome.warnings + run.outcome.unfinished:
            context.log.warning(message)


def _planned(instance: dg.DagsterInstance, run_id: str) -> frozenset[str]:
    """Return the names of our assets that a run is to make, whichever way they were selected."""
    planned = instance.get_records_for_run(run_id, of_type=dg.DagsterEventType.ASSET_MATERIALIZATION_PLANNED)
    return frozenset(map(asset_name, _KEYS & {record.asset_key for record in planned.records}))
