"""Keep every file ever received, by content hash, with a ledger of their order of arrival."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from pydantic import BaseModel, ValidationError

from pipeline.common.fields import SNAPSHOTS, Kind
from pipeline.errors import FieldlifeError
from pipeline.store.atomic import write_atomically


@dataclass(frozen=True)
class Arrival:
    """A file that lies in the inbox now."""

    kind: Kind
    centre: str
    path: str
    sha256: str


class Entry(BaseModel):
    kind: Kind
    centre: str
    path: str
    sha256: str
    first_seen: datetime
    in_inbox: bool = True
    was_read: bool = False
    """The file's rows have counted at some time, so a later refusal loses records."""
    forgotten: bool = False

    def is_copy_of(self, other: "Entry") -> bool:
        """Tell whether two entries are copies, which are forgotten together lest one take the other's place.

        The name of a life file or a system model may be its model's, so those have none.
        """
        is_named = self.kind == "life" or any(
            e.kind == "design" and is_system_model(e.path) for e in (self, other)
        )
        return not is_named and (self.kind, self.sha256) == (other.kind, other.sha256)


class Ledger(BaseModel):
    entries: list[Entry] = []
    """The files in the order of loading. A later file's version of a record wins."""
    inbox: dict[str, str] = {}
    """The hash under each path at the last scan."""


def content_hash(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def is_system_model(path: str) -> bool:
    """Tell whether a file in `inbox/design` is a system model."""
    return path.lower().endswith(".toml")


def _identity(file: Arrival | Entry) -> tuple[str, str, str]:
    """Return what identifies a file. Only a snapshot's name counts: it names its versions, or its model."""
    return file.kind, file.path if file.kind in SNAPSHOTS else file.centre, file.sha256


class Archive:
    def __init__(self, folder: Path) -> None:
        self._files = folder / "files"
        self._ledger_file = folder / "ledger.json"
        self._saved = self._ledger_file.read_bytes() if self._ledger_file.exists() else b""
        self._sound: set[str] = set()
        try:
            is_new = not self._saved and not self._files.exists()
            self.ledger = Ledger() if is_new else Ledger.model_validate_json(self._saved)
        except ValidationError:
            raise FieldlifeError(
                f"{self._ledger_file} is missing or damaged, and without it the archived files would be "
                "left out. Restore the archive folder from a backup."
            ) from None

    def save(self) -> None:
        data = self.ledger.model_dump_json(indent=1).encode()
        if data != self._saved:
            write_atomically(self._ledger_file, data)
            self._saved = data

    def keep(self, data: bytes) -> str:
        """Store the bytes, replacing a damaged copy of them, and return their hash."""
        sha256 = content_hash(data)
        copy = self._files / sha256
        if not copy.exists() or copy.read_bytes() != data:
            self.save()  # Files without a ledger mean a lost ledger, so it is written first.
            write_atomically(copy, data)
        self._sound.add(sha256)
        return sha256

    def verify(self, entry: Entry) -> None:
        """Check a file's hash even if it need not be read, to find damage while a backup has it."""
        if entry.sha256 not in self._sound:
            self.read(entry)

    def read(self, entry: Entry) -> bytes:
        copy = self._files / entry.sha256
        if copy.exists():
            data = copy.read_bytes()
            if entry.sha256 in self._sound or content_hash(data) == entry.sha256:
                return data
        raise FieldlifeError(
            f"The archived copy of {entry.path}, {copy}, is missing or damaged. Restore it from a backup, "
            f"put the original back in the inbox, or give it up with `fieldlife forget {entry.sha256[:12]}`."
        )

    def names_now(self, entry: Entry) -> list[str]:
        """Return the file's present paths in the inbox, which may differ from the one in the ledger."""
        paths = (path for path, sha256 in self.ledger.inbox.items() if sha256 == entry.sha256)
        return [path for path in paths if entry.kind not in SNAPSHOTS and path.startswith(f"{entry.kind}/")]

    def record(self, arrivals: Sequence[Arrival]) -> list[Entry]:
        """Enter what the inbox holds, oldest file first, and return the entries that are new."""
        present = {_identity(arrival) for arrival in arrivals}
        known = {_identity(entry): entry for entry in self.ledger.entries}
        absent = {entry.sha256: entry for identity, entry in known.items() if identity not in present}
        forgotten = [entry for entry in known.values() if entry.forgotten]
        new = []
        for arrival in arrivals:
            if entry := known.get(_identity(arrival)):
                if not entry.in_inbox and arrival.path in self.ledger.inbox:
                    # An old version was put back over a newer one, so it is the latest again.
                    self.ledger.entries.remove(entry)
                    self.ledger.entries.append(entry)
                if not entry.was_read:
                    entry.path = arrival.path  # A refusal must name a file that is there.
            elif entry := absent.pop(arrival.sha256, None):
                self._move(entry, arrival, present)
            else:
                entry = Entry(**vars(arrival), first_seen=datetime.now(UTC).replace(microsecond=0))
                entry.forgotten = any(map(entry.is_copy_of, forgotten))
                self.ledger.entries.append(entry)
                new.append(entry)
            entry.in_inbox = True
            known[_identity(arrival)] = entry
        for entry in self.ledger.entries:
            entry.in_inbox = _identity(entry) in present
        self.ledger.inbox = {arrival.path: arrival.sha256 for arrival in arrivals}
        self.save()
        return new

    def _move(self, entry: Entry, to: Arrival, present: set[tuple[str, str, str]]) -> None:
        """Follow a file to another folder, as if the first was wrong. A renamed snapshot keeps its past."""
        if entry.kind == to.kind and to.kind in SNAPSHOTS:
            if any(other.path == to.path for other in self.ledger.entries):
                # It was put over another file, so it is that name's latest version.
                self.ledger.entries.remove(entry)
                self.ledger.entries.append(entry)
            for version in [e for e in self.ledger.entries if e.path == entry.path]:
                if _identity(version) not in present:
                    version.path = to.path
        elif entry.kind == to.kind:
            # What stayed behind would count again, as another centre's or seller's.
            is_emptied = entry.centre and not any(
                identity[:2] == _identity(entry)[:2] for identity in present
            )
            for other in [e for e in self.ledger.entries if (e.kind, e.centre) == (entry.kind, entry.centre)]:
                if other.path == entry.path and other is not entry and _identity(other) not in present:
                    other.centre, other.path = to.centre, to.path
                elif is_emptied and other is not entry:
                    other.centre = to.centre
            entry.centre, entry.path = to.centre, to.path
        else:
            entry.kind, entry.centre, entry.path, entry.forgotten = to.kind, to.centre, to.path, False
