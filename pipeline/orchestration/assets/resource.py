"""Gives runs that the UI or the schedule starts the same lock and private build as the command line's."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from logging import Logger
from pathlib import Path

import dagster as dg
from pydantic import Field

from pipeline.orchestration.assets.instance import tidy_history
from pipeline.orchestration.assets.job import ASSETS
from pipeline.orchestration.context import Night, Options
from pipeline.orchestration.runner import open_night
from pipeline.store.home import Home


@dataclass(frozen=True)
class LogWatcher:
    log: Logger

    def say(self, message: str) -> None:
        self.log.info(message)

    def step(self, name: str) -> None:
        """Dagster logs its steps itself."""

    def progress(self, task: str, done: int, total: int) -> None:
        if done * 10 // total > (done - 1) * 10 // total:
            self.log.info(f"{task}: {done} of {total}")


class NightResource(dg.ConfigurableResource[Night]):
    home: str = Field(description="The home's folder.")
    as_of: str | None = Field(default=None, description="YYYY-MM-DD: ignore later records, and mail nothing.")
    reports: bool = Field(default=True, description="Render the reports.")
    email: bool = Field(default=True, description="Mail them.")

    @contextmanager
    def yield_for_execution(self, context: dg.InitResourceContext) -> Iterator[Night]:
        assert context.log and context.run and context.instance
        options = Options(date.fromisoformat(self.as_of) if self.as_of else None, self.reports, self.email)
        home, watcher = Home(Path(self.home)), LogWatcher(context.log)
        with open_night(home, options, watcher, is_whole=_is_whole(context.run)) as night:
            tidy_history(context.instance, context.run.run_id)
            if not (night.is_whole or night.build.memo.tables):
                raise dg.Failure("There is no current warehouse to start from. Materialise all assets first.")
            yield night
        if night.outcome.is_published:
            context.log.info("\n".join(f"{part}: {what}" for part, what in night.outcome.done.items()))
        elif night.rebuilt and not night.outcome.errors:
            context.log.warning("This run's tables were a trial: it did not include publish/warehouse.")
        for message in night.outcome.warnings + night.outcome.unfinished:
            context.log.warning(message)


def _is_whole(run: dg.DagsterRun) -> bool:
    if run.step_keys_to_execute is not None:
        return {asset.op.name for asset in ASSETS} <= set(run.step_keys_to_execute)
    keys = {key for asset in ASSETS for key in asset.keys}
    return not run.op_selection and (run.asset_selection is None or keys <= run.asset_selection)
