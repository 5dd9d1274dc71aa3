"""Run jobs on an executor, so that one which fails or kills its worker doesn't affect the others."""

from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from typing import TypeVar

from pipeline.common.processes import cores, process_pool
from pipeline.errors import FieldlifeError

T = TypeVar("T")
Pool = Callable[[int], Executor]
"""A function that opens an executor for a given number of jobs at a time."""
JobResult = tuple[int, bytes | BaseException]
"""A job's index in the list, with its bytes or its error."""

_NOT_WORTH_A_POOL = 2


def run_jobs(
    work: Callable[[T], bytes],
    jobs: Sequence[T],
    pool: Pool | None = None,
    width: int | None = None,
    *,
    are_long: bool = False,
) -> Generator[JobResult, None, None]:
    """Yield each job's result as it ends, running `width` at a time (by default, one on each core).

    A few jobs are not worth starting processes for, unless they `are_long`.
    """
    width = min(width or cores(), len(jobs))
    if pool is None and (width <= 1 or (len(jobs) <= _NOT_WORTH_A_POOL and not are_long)):
        yield from _in_process(work, jobs)
        return
    pool = pool or process_pool
    waiting = deque(range(len(jobs)))
    while waiting:
        # A dead worker breaks its whole pool. Only a second try, alone, shows which job killed it.
        for suspect in (yield from _until_broken(work, jobs, waiting, pool, width)):
            if (yield from _until_broken(work, jobs, deque([suspect]), pool, 1)):
                yield suspect, FieldlifeError("The process that rendered it died. Check the free memory.")


def _in_process(work: Callable[[T], bytes], jobs: Sequence[T]) -> Iterator[JobResult]:
    for index, job in enumerate(jobs):
        try:
            yield index, work(job)
        except Exception as error:
            yield index, error


def _until_broken(
    work: Callable[[T], bytes], jobs: Sequence[T], waiting: deque[int], pool: Pool, width: int
) -> Generator[JobResult, None, list[int]]:
    """Run jobs from `waiting`. If the executor breaks, return the indexes of those that were running."""
    running: dict[Future[bytes], int] = {}
    with pool(width) as executor:
        while waiting or running:
            while waiting and len(running) < width:
                index = waiting.popleft()
                try:
                    running[executor.submit(work, jobs[index])] = index
                except BrokenExecutor:
                    return [index, *running.values()]
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                if isinstance(error := future.exception(), BrokenExecutor):
                    return list(running.values())
                yield running.pop(future), error or future.result()
    return []
