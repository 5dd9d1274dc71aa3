"""The assets that bring files and settings into the warehouse."""

from pipeline.ingest.load import raw_tables, settings
from pipeline.orchestration.assets.step import Metadata, action_step, table_step
from pipeline.orchestration.context import Night
from pipeline.orchestration.steps import load as stages


def _archive(night: Night) -> Metadata:
    scan = night.begin(stages.archive_inbox).result()
    night.outcome.unfinished += [f"{path} is refused: {why}" for path, why in scan.refused.items()]
    night.outcome.warnings += [f"{path} is skipped: {why}" for path, why in scan.skipped.items()]
    night.new_files = {entry.sha256 for entry in scan.new}
    return {
        "archived files": len(night.archive.ledger.entries),
        "new": [entry.path for entry in scan.new],
        "refused": scan.refused,
        "skipped": scan.skipped,
    }


def _read(night: Night) -> Metadata:
    return {"files parsed": night.begin(stages.read_files).result()}


def _settings(night: Night) -> None:
    night.begin(stages.write_settings).result()


LANDING = (
    action_step("raw.archive", "Every file ever put in the inbox, kept by content hash.", (), _archive),
    table_step("raw.read", raw_tables.TABLES, ["raw.archive"], _read, kind="polars"),
    table_step(
        "clean.settings",
        settings.TABLES,
        [raw_tables.FILES.name, *(table.name for table in raw_tables.TYPED.values())],
        _settings,
        kind="python",
    ),
)
