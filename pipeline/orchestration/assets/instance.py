"""Dagster's own folder in a home, which the command line and the UI share."""

import json
import time
from pathlib import Path

import dagster as dg

from pipeline.store.atomic import write_if_changed
from pipeline.store.home import Home
from pipeline.store.lock import PATIENCE_SECONDS

KEPT_RUNS = 60
STARTED_BY = "started_by"

# Runs are not queued: the home's lock orders them, and unlike a place in a queue it can't outlive a crash.
_SETTINGS = """\
telemetry:
  enabled: false
nux:
  enabled: false
run_coordinator:
  module: dagster.core.run_coordinator
  class: DefaultRunCoordinator
compute_logs:
  module: dagster.core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager
retention:
  schedule:
    purge_after_days: 60
event_log_storage:
  module: pipeline.orchestration.assets.event_log
  class: EventLog
  config:
    base_dir: {events}
"""


def dagster_home(home: Home) -> Path:
    folder = home.state / "dagster"
    events = json.dumps(str(folder / "history" / "runs"), ensure_ascii=False)
    write_if_changed(folder / "dagster.yaml", _SETTINGS.format(events=events).encode())
    return folder


def tidy_history(instance: dg.DagsterInstance, own_run: str | None = None) -> None:
    """Drops old runs, and ends those that were killed. The caller holds the home's lock.

    So another run that seems to go on either waits for the lock, which it does only so long, or is dead.
    """
    records = instance.get_run_records()
    for record in records[KEPT_RUNS:]:
        instance.delete_run(record.dagster_run.run_id)
    for record in records[:KEPT_RUNS]:
        run = record.dagster_run
        can_wait = STARTED_BY not in run.tags  # The command line takes the lock before it enters its run.
        is_waiting = can_wait and time.time() - record.create_timestamp.timestamp() < 2 * PATIENCE_SECONDS
        if not (run.is_finished or is_waiting or run.run_id == own_run):
            instance.report_run_failed(run, "The run was killed, or its machine stopped.")
