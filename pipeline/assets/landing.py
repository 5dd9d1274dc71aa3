"""The assets that bring files and settings into the warehouse."""

from pipeline.assets.step import Metadata, action_step, table_step
from pipeline.landing import raw_tables, settings
from pipeline.landing.inbox import scan_inbox
from pipeline.landing.load import Loader
from pipeline.night import Night


def _archive(night: Night) -> Metadata:
    scan = scan_inbox(night.home.inbox, night.archive)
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
    entries = night.archive.ledger.entries
    loader = Loader(night.db, night.config, night.today, night.build.memo)
    loader.load(entries, night.archive, lambda done: night.watcher.progress("Files", done, len(entries)))
    night.archive.save()
    return {"files parsed": loader.files_read}


def _settings(night: Night) -> None:
    settings.write_settings(night.db, night.config, night.today, night.options.as_of)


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
