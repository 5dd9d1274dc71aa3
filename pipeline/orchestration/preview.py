"""Work out in memory what a run would make of one file, beside the home's other files."""

from dataclasses import dataclass
from datetime import UTC, date, datetime

from pipeline.config import Config
from pipeline.ingest.load.design_files import DesignFile
from pipeline.ingest.load.inbox import scan_inbox
from pipeline.ingest.load.loader import Loader
from pipeline.ingest.load.settings import write_settings
from pipeline.orchestration import graph
from pipeline.store import database
from pipeline.store.archive import Archive, Arrival, Entry, content_hash
from pipeline.store.home import Home


class _UnsavedArchive(Archive):
    def __init__(self, home: Home) -> None:
        super().__init__(home.archive)
        self._kept: dict[str, bytes] = {}

    def save(self) -> None:
        """Save nothing, so that the home stays as it is."""

    def keep(self, data: bytes) -> str:
        self._kept[sha256 := content_hash(data)] = data
        return sha256

    def read(self, entry: Entry) -> bytes:
        return self._kept[entry.sha256] if entry.sha256 in self._kept else super().read(entry)


@dataclass(frozen=True)
class Preview:
    db: database.Connection
    file_id: int
    is_forgotten: bool
    design: DesignFile | None


def preview(home: Home, config: Config, file: Arrival, data: bytes, today: date) -> Preview:
    """Load the home with this file. If the home has it, it keeps its place in the order; else it is last."""
    archive = _UnsavedArchive(home)
    scan_inbox(home.inbox, archive)
    archive.keep(data)
    entries = archive.ledger.entries
    twins = [entry for entry in entries if entry.sha256 == file.sha256]
    entries, place = [entry for entry in entries if entry not in twins], len(entries) - len(twins)
    if twins and file.kind != "design":  # A design file is shown as the latest version of its name.
        place = archive.ledger.entries.index(twins[0])
    entries.insert(place, Entry(**vars(file), first_seen=datetime.now(UTC)))
    db = database.connect()
    loader = Loader(db, config, today)
    loader.load(entries, archive)
    write_settings(db, config, today, None)
    design = loader.design_files.get(place + 1)
    studies = ("results.prediction", "results.design_figures") if design else ()
    graph.build(db, "clean.file_counts", "clean.alias_suggestions", *studies)
    return Preview(db, place + 1, any(entry.forgotten for entry in twins), design)
