"""The assets that bring files and settings into the warehouse."""

from itertools import count

from pipeline.assets.step import Metadata, action_step, table_step
from pipeline.landing import load, settings
from pipeline.landing.inbox import scan_inbox
from pipeline.night import Night
from pipeline.store.archive import Entry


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


def _read(night: Night) -> None:
    entries = night.archive.ledger.entries
    done = count(1)

    def read(entry: Entry) -> bytes:
        night.watcher.progress("Reading files", next(done), len(entries))
        return night.archive.read(entry)

    load.Loader(night.db, night.config, night.today).load(entries, read)
    night.archive.save()


def _settings(night: Night) -> None:
    settings.write_settings(night.db, night.config, night.today, night.options.as_of)


LANDING = (
    action_step("raw.archive", "Every file ever put in the inbox, kept by content hash.", (), _archive),
    table_step("raw.read", load.TABLES, ["raw.archive"], _read, kind="polars"),
    table_step(
        "clean.settings",
        settings.TABLES,
        [load.FILES.name, *(table.name for table in load.TYPED.values())],
        _settings,
        kind="python",
    ),
)
