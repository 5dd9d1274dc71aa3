"""Bring the inbox's files and the configuration into the warehouse's first tables."""

from pipeline.ingest.load.inbox import scan_inbox
from pipeline.ingest.load.loader import Loader
from pipeline.ingest.load.settings import write_settings
from pipeline.orchestration.context import RunContext


def archive_inbox(run: RunContext) -> dict[str, object]:
    scan = scan_inbox(run.home.inbox, run.archive)
    run.outcome.unfinished += [f"{path} is refused: {why}" for path, why in scan.refused.items()]
    run.outcome.warnings += [f"{path} is skipped: {why}" for path, why in scan.skipped.items()]
    run.new_files = {entry.sha256 for entry in scan.new}
    return {
        "archived files": len(run.archive.ledger.entries),
        "new": [entry.path for entry in scan.new],
        "refused": scan.refused,
        "skipped": scan.skipped,
    }


def read_files(run: RunContext) -> dict[str, int]:
    entries = run.archive.ledger.entries
    loader = Loader(run.db, run.config, run.today, run.build.memo, reread=run.options.rebuild)
    loader.load(entries, run.archive, lambda done: run.watcher.progress("Files", done, len(entries)))
    run.archive.save()
    return {"files parsed": loader.files_read}


def load_settings(run: RunContext) -> None:
    write_settings(run.db, run.config, run.today, run.options.as_of)
