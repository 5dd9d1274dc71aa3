"""One run: its private build of the warehouse, and what it has to tell at the end."""

import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any, Protocol, TypeVar

from pipeline.common.processes import cores
from pipeline.config import Config
from pipeline.orchestration.maker import Maker
from pipeline.store.archive import Archive
from pipeline.store.build import Build
from pipeline.store.database import Connection
from pipeline.store.home import Home
from pipeline.store.journal import Findings

INTERRUPTED = "The run was interrupted."

T = TypeVar("T")


@dataclass(frozen=True)
class Options:
    as_of: date | None = None
    reports: bool = True
    email: bool = True
    rebuild: bool = False


class Watcher(Protocol):
    """Whoever watches the run: a terminal, or Dagster's log."""

    def say(self, message: str) -> None: ...

    def step(self, name: str) -> None: ...

    def progress(self, task: str, done: int, total: int) -> None: ...


@dataclass
class Outcome:
    errors: list[str] = field(default_factory=list)
    """Why the run failed."""
    unfinished: list[str] = field(default_factory=list)
    """What keeps a run that published from being wholly done."""
    warnings: list[str] = field(default_factory=list)
    done: dict[str, str] = field(default_factory=dict)
    """What came of each part of the run, by a word for that part."""
    is_published: bool = False
    findings: Findings | None = None

    @property
    def is_interrupted(self) -> bool:
        """DuckDB turns Ctrl-C during a query into an ordinary error."""
        return any(error.endswith((INTERRUPTED, "Query interrupted")) for error in self.errors)

    @property
    def exit_status(self) -> int:
        if not self.is_published:
            return 1
        return 3 if self.errors or self.unfinished else 0


@dataclass
class Night:
    home: Home
    config: Config
    options: Options
    watcher: Watcher
    build: Build
    is_whole: bool = True
    today: date = field(default_factory=date.today)
    outcome: Outcome = field(default_factory=Outcome)
    new_files: set[str] = field(default_factory=set)
    """The hashes of the files that this run archived."""
    rebuilt: set[str] = field(default_factory=set)
    """The tables that this run has brought up to date."""
    _is_over: bool = False
    _stages: dict[object, Future[Any]] = field(default_factory=dict)
    _stager: ThreadPoolExecutor = field(default_factory=lambda: ThreadPoolExecutor(1))

    @property
    def db(self) -> Connection:
        return self.build.db

    @cached_property
    def archive(self) -> Archive:
        return Archive(self.home.archive)

    def begin(self, stage: Callable[["Night", Connection], T]) -> Future[T]:
        """Runs a stage once, on another thread, after those begun earlier and only if they succeed."""
        earlier = list(self._stages.values())

        def work() -> T:
            for done in earlier:
                done.result()
            with self.db.cursor() as db:
                return stage(self, db)

        if stage not in self._stages:
            self._stages[stage] = self._stager.submit(work)
        return self._stages[stage]

    @cached_property
    def maker(self) -> Maker:
        processes = self.config.resources.workers or cores()
        return Maker(self.db, self.build.memo, is_whole=self.is_whole, processes=processes)

    def stop_making(self) -> None:
        if maker := vars(self).pop("maker", None):
            maker.close()

    def raise_if_over(self) -> None:
        """For stages, between their files."""
        if self._is_over:
            raise InterruptedError(INTERRUPTED)

    def close(self) -> None:
        """Its threads write to the home, so not even Ctrl-C may let the lock go before they end."""
        self._is_over = True
        with _uninterrupted():
            self._stager.shutdown(cancel_futures=True)
            self.stop_making()
            self.build.close()


@contextmanager
def _uninterrupted() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    usual = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
