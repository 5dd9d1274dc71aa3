"""`fieldlife run`: the nightly job, in this process, recorded in the history that the UI shows."""

from typing import cast

import dagster as dg
from sqlalchemy.exc import DBAPIError

from pipeline.assets.event_log import EventLog
from pipeline.assets.instance import STARTED_BY, dagster_home, tidy_history
from pipeline.assets.job import ASSETS, NIGHTLY, console_at
from pipeline.commands.terminal import complain, say_pairs, watching
from pipeline.definitions import build_definitions
from pipeline.night import INTERRUPTED, Night, Options, Outcome
from pipeline.runner import open_night
from pipeline.store.home import Home


def run(home: Home, options: Options) -> int:
    with watching(len(ASSETS)) as watcher, open_night(home, options, watcher) as night:
        try:
            _execute(night)
        except DBAPIError as error:
            night.outcome.errors.append(
                f"Dagster's run history in {home.state / 'dagster'} can't be written: {error.orig}. "
                "Check the free space. If the history is damaged, delete that folder."
            )
    _tell(night.outcome)
    return night.outcome.exit_status


def _execute(night: Night) -> None:
    resource = dg.ResourceDefinition.hardcoded_resource(night)
    job = build_definitions(resource, night.config.schedule).resolve_job_def(NIGHTLY.name)
    with dg.DagsterInstance.from_config(str(dagster_home(night.home))) as instance:
        tidy_history(instance)
        cast(EventLog, instance.event_log_storage).remember_assets()
        result = job.execute_in_process(
            console_at("CRITICAL"),
            instance=instance,
            raise_on_error=False,
            tags={STARTED_BY: "command line"},
        )
    if not result.success and not night.outcome.errors:
        night.outcome.errors.append(INTERRUPTED)


def _tell(outcome: Outcome) -> None:
    for warning in outcome.warnings:
        complain("Warning", warning)
    say_pairs(outcome.done)
    for message in outcome.unfinished:
        complain("Not done", message)
    for error in outcome.errors:
        complain("Error", error)
    if not outcome.is_published:
        complain(
            "Failed", "nothing was published and no report mailed; the last good warehouse, if any, stands."
        )
