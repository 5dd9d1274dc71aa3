"""Build the warehouse in a private file, and publish it by pointing a symbolic link at it.

Readers never block a run, nor see half of one. A plain rename would not do: it could pair the new file with
the write-ahead log that an analyst's connection left beside the old one.
"""

import shutil
import uuid
import zlib
from contextlib import suppress
from pathlib import Path

import duckdb
from pydantic import BaseModel, ValidationError

from pipeline.store import database
from pipeline.store.atomic import sync, write_atomically
from pipeline.store.home import Home
from pipeline.store.memo import Memo, code_fingerprint

_SEAL = "seal.json"


class _Seal(BaseModel):
    """The record beside a published file of the code that made it, its checksum and its memo."""

    code: str
    checksum: int
    memo: Memo


class Build:
    """One generation of the warehouse. The caller holds the home's lock.

    It starts as a copy of the published one, unless that was made by other code or has changed since.
    """

    def __init__(self, home: Home, *, afresh: bool = False, memory_gb: float | None = None) -> None:
        self._link, self._memory_gb = home.warehouse, memory_gb
        self._generations = home.state / "generations"
        self._file = self._generations / uuid.uuid4().hex[:12] / self._link.name
        self._prune()
        self._file.parent.mkdir(parents=True)
        try:
            self._published = None if afresh else self._copy_published()
            self.db = database.connect(self._file, memory_gb)
        except BaseException:
            self._prune()
            raise
        self.memo = self._published.model_copy(deep=True) if self._published else Memo()

    def publish(self) -> bool:
        """Swap this build in, unless the published one holds the same. It stays open for reading."""
        if self.memo == self._published:
            return False
        self.db.execute("checkpoint")  # Closing would do it too, but would not tell of a full disk.
        self.db.close()
        sync(self._file)
        seal = _Seal(code=code_fingerprint(), checksum=_checksum(self._file), memo=self.memo)
        write_atomically(self._file.with_name(_SEAL), seal.model_dump_json().encode())
        sync(self._generations)
        # Opened before the swap, so that an analyst can't take the file first.
        self.db = duckdb.connect(str(self._file), read_only=True)
        database.limit(self.db, self._memory_gb)
        link = self._file.parent / "link"
        link.symlink_to(self._file.relative_to(self._link.parent))
        link.replace(self._link)
        sync(self._link.parent)
        return True

    def close(self) -> None:
        with suppress(duckdb.Error):
            self.db.close()
        self._prune()

    def _copy_published(self) -> Memo | None:
        published = self._link.resolve()
        try:
            seal = _Seal.model_validate_json(published.with_name(_SEAL).read_bytes())
        except (OSError, ValidationError):
            return None
        is_edited = published.with_name(f"{published.name}.wal").exists()
        if seal.code != code_fingerprint() or is_edited or not published.exists():
            return None
        shutil.copyfile(published, self._file)
        if _checksum(self._file) == seal.checksum:
            return seal.memo
        self._file.unlink()
        return None

    def _prune(self) -> None:
        """Delete every generation but the published one. A reader of an older one keeps its open file."""
        published = self._link.resolve().parent
        for generation in self._generations.glob("*"):
            if generation.resolve() != published:
                shutil.rmtree(generation, ignore_errors=True)


def _checksum(file: Path) -> int:
    checksum = 0
    with file.open("rb") as stream:
        while block := stream.read(2**20):
            checksum = zlib.crc32(block, checksum)
    return checksum
