"""What a run does before its tables can be made. Each stage is given a connection of its own."""

from pipeline.ingest.load import raw_tables, settings
from pipeline.ingest.load.inbox import Scan, scan_inbox
from pipeline.ingest.load.loader import Loader
from pipeline.orchestration.context import Night
from pipeline.store.database import Connection


def archive_inbox(night: Night, _: Connection) -> Scan:
    return scan_inbox(night.home.inbox, night.archive, night.raise_if_over)


def read_files(night: Night, db: Connection) -> int:
    """Returns how many had to be parsed."""
    entries, memo = night.archive.ledger.entries, night.build.memo

    def progress(done: int) -> None:
        night.raise_if_over()
        night.watcher.progress("Files", done, len(entries))

    loader = Loader(db, night.config, night.today, memo)
    loader.load(entries, night.archive, progress)
    night.archive.save()
    memo.stamp_anew(db, raw_tables.TABLES)
    return loader.files_read


def write_settings(night: Night, db: Connection) -> None:
    settings.write_settings(db, night.config, night.today, night.options.as_of)
    night.build.memo.stamp_anew(db, settings.TABLES)


def start_early(night: Night) -> None:
    """Sets a whole run going, so that Dagster's steps find their work under way."""
    maker = night.maker
    for stage in (archive_inbox, read_files, write_settings):
        night.begin(stage)
    night.begin(lambda *_: maker.start())
