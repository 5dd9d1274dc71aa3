"""Write files so that a crash leaves each write either done or not begun."""

import os
from contextlib import suppress
from pathlib import Path

_TEMPORARY = ".writing"


def write_atomically(path: Path, data: bytes) -> None:
    """Replace a file whole. The caller holds the home's lock, so one temporary name a folder is enough."""
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.parent / _TEMPORARY
    try:
        with temporary.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path)
    except OSError as error:
        error.filename = str(path)
        temporary.unlink(missing_ok=True)
        raise
    sync(path.parent)


def write_if_changed(path: Path, data: bytes) -> None:
    if not path.exists() or path.read_bytes() != data:
        write_atomically(path, data)


def remove_leftovers(folder: Path) -> None:
    """Remove what writes that a crash cut short have left in a folder and its subfolders."""
    for pattern in (_TEMPORARY, f"*/{_TEMPORARY}"):
        for leftover in folder.glob(pattern):
            with suppress(OSError):
                leftover.unlink()


def sync(path: Path) -> None:
    """Flush a file, or a folder's list of names, to the disk."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
