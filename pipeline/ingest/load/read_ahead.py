"""Reads the next file on another core while this one is read and written."""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

_THREADS = 2
_MOST_BYTES = 64 * 2**20
"""Of the files under way, unless one alone is larger. Reading takes several times their size in memory."""

T = TypeVar("T")


def read_ahead(files: Iterable[tuple[int, Callable[[], T]]]) -> Generator[Future[T], None, None]:
    """From each file's size and what reads it, the readings in the same order."""
    under_way: deque[tuple[int, Future[T]]] = deque()
    with ThreadPoolExecutor(_THREADS) as readers:
        for size, read in files:
            while under_way and (
                len(under_way) == _THREADS or size + sum(other for other, _ in under_way) > _MOST_BYTES
            ):
                yield under_way.popleft()[1]
            under_way.append((size, readers.submit(read)))
        while under_way:
            yield under_way.popleft()[1]
