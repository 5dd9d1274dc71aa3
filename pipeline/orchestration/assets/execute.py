"""The nightly job in this process, recorded in the history that the UI shows."""

from typing import cast

import dagster as dg
from sqlalchemy.exc import DBAPIError

from pipeline.definitions import build_definitions
from pipeline.orchestration.assets.event_log import EventLog
from pipeline.orchestration.assets.instance import STARTED_BY, dagster_home, tidy_history
from pipeline.orchestration.assets.job import NIGHTLY, console_at
from pipeline.orchestration.context import INTERRUPTED, Night


def execute(night: Night) -> None:
    try:
        _execute(night)
    except DBAPIError as error:
        night.outcome.errors.append(
            f"Dagster's run history in {night.home.state / 'dagster'} can't be written: {error.orig}. "
            "Check the free space. If the history is damaged, delete that folder."
        )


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
