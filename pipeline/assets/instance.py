"""Dagster's own folder in a home, which the command line and the UI share."""

from pathlib import Path

from pipeline.store.atomic import write_atomically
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
"""


def dagster_home(home: Home) -> Path:
    folder = home.state / "dagster"
    settings = folder / "dagster.yaml"
    if not settings.exists() or settings.read_text(encoding="utf-8") != _SETTINGS:
        write_atomically(settings, _SETTINGS.encode())
    return folder
