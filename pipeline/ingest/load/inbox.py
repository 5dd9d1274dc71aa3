"""Find the files in the inbox and copy them to the archive. The inbox itself is never changed."""

import os
import stat
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from pipeline.common.fields import KINDS, SNAPSHOTS, Kind
from pipeline.errors import RefusedFile
from pipeline.ingest import MAX_FILE_BYTES
from pipeline.store.archive import Archive, Arrival, Entry

_BEING_WRITTEN = (".tmp", ".temp", ".part", ".partial", ".filepart", ".crdownload", ".download")
_NO_DATA_SUFFIXES = (".lock", ".lck", ".swp", "~")
_NO_DATA_NAMES = ("thumbs.db", "desktop.ini", "__macosx")


@dataclass
class Scan:
    new: list[Entry] = field(default_factory=list)
    refused: dict[str, str] = field(default_factory=dict)
    """Files that could not even be archived, and why."""
    skipped: dict[str, str] = field(default_factory=dict)
    """Files that may hold records but were left alone, and why."""


def scan_inbox(inbox: Path, archive: Archive) -> Scan:
    scan = Scan()
    found = []
    for file in _files(inbox, inbox, scan) if inbox.is_dir() else ():
        path = relative_name(file, inbox)
        if (place := place_of(path)) is None:
            folders = ", ".join(f"inbox/{kind}" for kind in KINDS)
            scan.skipped[path] = f"only files in {folders} are read. Move it to one of them."
        elif path.lower().endswith(_BEING_WRITTEN):
            scan.skipped[path] = "its name says that it is still being written. It is read once renamed."
        else:
            try:
                before = file.stat()
                data = read_bytes(file)
                after = file.stat()
            except FileNotFoundError:
                scan.skipped[path] = "it went away while it was read, or is a link to nothing."
            except RefusedFile as error:
                scan.refused[path] = str(error)
            except OSError as error:
                scan.refused[path] = _cannot_open(error)
            else:
                if (before.st_size, before.st_mtime_ns) != (after.st_size, after.st_mtime_ns):
                    scan.skipped[path] = "it changed while it was read. The next run takes it."
                else:
                    found.append((after.st_mtime_ns, path, Arrival(*place, path, archive.keep(data))))
    scan.new = archive.record([arrival for *_, arrival in sorted(found, key=lambda file: file[:2])])
    return scan


def read_bytes(file: Path) -> bytes:
    status = file.stat()
    if not stat.S_ISREG(status.st_mode):
        raise RefusedFile("it is not an ordinary file. Save the export as a file.")
    if status.st_size > MAX_FILE_BYTES:
        raise RefusedFile(
            f"it is larger than the limit on file size, {MAX_FILE_BYTES // 2**20:,} MiB. "
            "Export it in parts, such as a file a year."
        )
    return file.read_bytes()


def relative_name(file: Path, folder: Path) -> str:
    """Return a relative path that can be stored and printed, even if the name's bytes are not UTF-8."""
    return os.fsencode(file.relative_to(folder).as_posix()).decode("utf-8", "backslashreplace")


def place_of(path: str) -> tuple[Kind, str] | None:
    """Return the kind and the centre of a path under the inbox."""
    *folders, _ = PurePosixPath(path).parts
    if not folders or folders[0] not in KINDS:
        return None
    return folders[0], folders[1] if len(folders) > 1 and folders[0] not in SNAPSHOTS else ""


def _files(folder: Path, inbox: Path, scan: Scan, above: frozenset[Path] = frozenset()) -> Iterator[Path]:
    """Yield a folder's files, following links (often to a network share) but not round a loop."""
    try:
        children = sorted(folder.iterdir())
    except OSError as error:
        scan.refused[relative_name(folder, inbox)] = _cannot_open(error)
        return
    above |= {folder.resolve()}
    for child in children:
        name = child.name.lower()
        if name.startswith((".", "~$")) or name.endswith(_NO_DATA_SUFFIXES) or name in _NO_DATA_NAMES:
            continue
        if not os.path.isdir(child):  # noqa: PTH112 - Path.is_dir raises where permission is lacking
            yield child
        elif child.resolve() not in above:
            yield from _files(child, inbox, scan, above)


def _cannot_open(error: OSError) -> str:
    return f"it can't be opened ({error.strerror}). Let the user who runs Fieldlife read it."
