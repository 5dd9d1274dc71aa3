"""What Dagster's webserver and daemon load. `fieldlife serve` starts them on this module."""

import os
from pathlib import Path

import dagster as dg

from pipeline.config import load_config
from pipeline.config.delivery import Schedule
from pipeline.orchestration.assets.job import ASSETS, NIGHTLY
from pipeline.orchestration.assets.resource import NightResource
from pipeline.store.home import Home


def build_definitions(night: object, schedule: Schedule) -> dg.Definitions:
    return dg.Definitions(
        assets=ASSETS,
        jobs=[NIGHTLY],
        schedules=[
            dg.ScheduleDefinition(
                name="every_night",
                job=NIGHTLY,
                cron_schedule=schedule.cron,
                execution_timezone=schedule.timezone,
                default_status=dg.DefaultScheduleStatus.RUNNING,
            )
        ],
        resources={"night": night},
        # A process per step would cost seconds each, and parallel steps would collide on DuckDB's lock.
        executor=dg.in_process_executor,
    )


@dg.definitions
def defs() -> dg.Definitions:
    """`serve` passes the schedule on, so that a later slip in the configuration fails a run that can be
    seen instead of unloading the schedule."""
    home = Home(Path(os.environ.get("FIELDLIFE_HOME", "warehouse")).resolve())
    passed = os.environ.get("FIELDLIFE_SCHEDULE")
    schedule = Schedule.model_validate_json(passed) if passed else load_config(home.config_file).schedule
    return build_definitions(NightResource(home=str(home.root)), schedule)
