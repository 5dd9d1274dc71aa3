"""One run: its lock, its private build of the warehouse, and what it has to tell at the end."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Protocol

from pipeline.config import Config, load_config
from pipeline.errors import UsageError, explain
from pipeline.mail.failure import mail_settings, tell_operator
from pipeline.store.archive import Archive
from pipeline.store.build import Build
from pipeline.store.database import Connection
from pipeline.store.home import Home
from pipeline.store.lock import locked

INTERRUPTED = "The run was interrupted."


@dataclass(frozen=True)
class Options:
    as_of: date | None = None
    reports: bool = True
    email: bool = True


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

    @property
    def is_interrupted(self) -> bool:
        """DuckDB turns Ctrl-C during a query into an ordinary error."""
        return any(error.endswith((INTERRUPTED, "Query interrupted")) for error in self.errors)

    @property
    def exit_status(self) -> int:
        if self.errors and not self.is_published:
            return 1
        return 3 if self.errors or self.unfinished else 0


@dataclass
class Night:
    home: Home
    config: Config
    options: Options
    watcher: Watcher
    build: Build
    today: date = field(default_factory=date.today)
    outcome: Outcome = field(default_factory=Outcome)
    new_files: set[str] = field(default_factory=set)
    """The hashes of the files that this run archived."""
    rebuilt: set[str] = field(default_factory=set)
    """The tables that this run has written."""

    @property
    def db(self) -> Connection:
        return self.build.db

    @cached_property
    def archive(self) -> Archive:
        return Archive(self.home.archive)


@contextmanager
def open_night(home: Home, options: Options, watcher: Watcher, *, is_whole: bool = True) -> Iterator[Night]:
    """A run of only some assets starts from a copy of the published warehouse."""
    home.require()
    is_nightly = is_whole and options.email and not options.as_of
    try:
        config = load_config(home.config_file)
    except UsageError as error:
        if is_nightly and (config := mail_settings(home)).email.operator:
            with locked(home, watcher.say):
                _tell_operator(home, config, Outcome(errors=[str(error)]), watcher)
        raise
    with locked(home, watcher.say):
        home.stamp_format()
        outcome = Outcome()
        try:
            with closing(Build(home, from_published=not is_whole)) as build:
                yield Night(home, config, options, watcher, build, outcome=outcome)
        except Exception as error:
            outcome.errors.append(explain(error))
            raise
        finally:
            if is_nightly and outcome.errors and not outcome.is_interrupted:
                _tell_operator(home, config, outcome, watcher)


def _tell_operator(home: Home, config: Config, outcome: Outcome, watcher: Watcher) -> None:
    for line in tell_operator(home, config, outcome.errors, date.today(), is_published=outcome.is_published):
        watcher.say(line)
