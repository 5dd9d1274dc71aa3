"""Allow one writer a home. The lock is the operating system's, so it goes when its process does."""

import fcntl
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TextIO

from pipeline.errors import FieldlifeError
from pipeline.store.home import Home

PATIENCE_SECONDS = 30 * 60


@contextmanager
def locked(home: Home, tell: Callable[[str], None], patience: float = PATIENCE_SECONDS) -> Iterator[None]:
    """Hold the home's lock, first waiting for another run to end and saying so."""
    deadline = time.monotonic() + patience
    with _open(home, "lock") as file:
        if holder := _take(file):
            busy = f"Another run ({holder}) is working in {home.root}."
            tell(f"{busy} Waiting for it.")
            while _take(file):
                if time.monotonic() >= deadline:
                    raise FieldlifeError(f"{busy} Try again when it has ended.")
                time.sleep(0.2)
        yield


@contextmanager
def serving(home: Home) -> Iterator[None]:
    """Hold the server's lock, since two schedulers would start every run twice."""
    with _open(home, "serve.lock") as file:
        if holder := _take(file):
            raise FieldlifeError(
                f"{home.root} is served already ({holder}). Use that server, or stop it first."
            )
        yield


def is_locked(home: Home) -> bool:
    try:
        with (home.state / "lock").open() as file:
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False


def _open(home: Home, name: str) -> TextIO:
    home.state.mkdir(exist_ok=True)
    return (home.state / name).open("a+", encoding="ascii")


def _take(file: TextIO) -> str | None:
    """Take the lock, or else say who has it."""
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        file.seek(0)
        return f"process {file.read().strip() or 'unknown'}"
    file.truncate(0)
    print(os.getpid(), file=file, flush=True)
    return None
