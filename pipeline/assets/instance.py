"""Dagster's own folder in a home, which the command line and the UI share."""

import json
from pathlib import Path

from pipeline.store.atomic import write_if_changed
from pipeline.store.home import Home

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
event_log_storage:
  module: pipeline.assets.event_log
  class: EventLog
  config:
    base_dir: {events}
"""


def dagster_home(home: Home) -> Path:
    folder = home.state / "dagster"
    events = json.dumps(str(folder / "history" / "runs"), ensure_ascii=False)
    write_if_changed(folder / "dagster.yaml", _SETTINGS.format(events=events).encode())
    return folder
