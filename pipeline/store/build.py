"""The warehouse is built in a private file, and published by pointing a symbolic link at it.

Readers never block a run, nor see half of one. A plain rename would not do: it could pair the new file with
the write-ahead log that an analyst's connection left beside the old one.
"""

import hashlib
import shutil
import uuid
from contextlib import suppress
from pathlib import Path

import duckdb

from pipeline.store import database
from pipeline.store.atomic import sync, write_atomically
from pipeline.store.home import Home


class Build:
    """One generation of the warehouse. The caller holds the home's lock."""

    def __init__(self, home: Home, *, from_published: bool = False) -> None:
        self._link = home.warehouse
        self._generations = home.state / "generations"
        self._file = self._generations / uuid.uuid4().hex[:12] / self._link.name
        self._prune()
        self._file.parent.mkdir(parents=True)
        if from_published and self._link.exists():
            shutil.copyfile(self._link, self._file)
        self.db = database.connect(self._file)

    def publish(self) -> bool:
        """Swaps this build in, unless the published one holds the same. It stays open for reading."""
        contents = database.digest(self.db)
        if self._link.is_symlink() and _is_sealed(self._link.resolve(), contents):
            return False
        self.db.close()
        sync(self._file)
        write_atomically(_seal_file(self._file), _seal(self._file, contents))
        sync(self._generations)
        # Opened before the swap, so that an analyst can't take the file first.
        self.db = duckdb.connect(str(self._file), read_only=True)
        link = self._file.parent / "link"
        link.symlink_to(self._file.relative_to(self._link.parent))
        link.replace(self._link)
        sync(self._link.parent)
        return True

    def close(self) -> None:
        with suppress(duckdb.Error):
            self.db.close()
        self._prune()

    def _prune(self) -> None:
        """Only the published generation stays. A reader of an older one keeps its open file."""
        published = self._link.resolve().parent
        for generation in self._generations.glob("*"):
            if generation.resolve() != published:
                shutil.rmtree(generation, ignore_errors=True)


def _seal_file(file: Path) -> Path:
    return file.with_name("seal")


def _seal(file: Path, contents: str) -> bytes:
    with file.open("rb") as stream:
        return f"{contents} {hashlib.file_digest(stream, 'sha256').hexdigest()}\n".encode()


def _is_sealed(file: Path, contents: str) -> bool:
    """Whether the file was published with these contents, and nothing has written to it since."""
    try:
        is_untouched = not file.with_name(f"{file.name}.wal").exists()
        return is_untouched and _seal_file(file).read_bytes() == _seal(file, contents)
    except OSError:
        return False
