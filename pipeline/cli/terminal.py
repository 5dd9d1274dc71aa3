"""Print to the terminal. Users' text stays text: no markup is read, and no control character gets out."""

import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

_STAGES = {
    "raw": "Reading files",
    "staging": "Cleaning",
    "clean": "Cleaning",
    "results": "Estimating",
    "reports": "Writing reports",
    "publish": "Publishing",
    "mail": "Mailing",
}


def say(text: str = "") -> None:
    print(_printable(text), flush=True)


def complain(label: str, text: str) -> None:
    first, *rest = _printable(text).split("\n")
    print("\n    ".join([f"{label}: {first}", *rest]), file=sys.stderr, flush=True)


def say_pairs(pairs: Mapping[str, str], indent: str = "") -> None:
    width = max(map(len, pairs), default=0)
    for name, value in pairs.items():
        say(f"{indent}{name:<{width}}  {value}")


def _printable(text: str) -> str:
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", lambda sign: repr(sign[0])[1:-1], text)


class TerminalWatcher:
    """Shows a run's progress as a bar on a terminal, and elsewhere as a line when each stage begins."""

    def __init__(self, bar: Progress) -> None:
        self._bar = bar
        self._task = bar.add_task("Starting", total=None)
        self._stages: set[str] = set()

    def expect(self, steps: int) -> None:
        self._bar.update(self._task, total=steps)

    def say(self, message: str) -> None:
        self._bar.console.print(_printable(message), markup=False, highlight=False, soft_wrap=True)

    def step(self, name: str) -> None:
        stage = _STAGES[name.partition(".")[0]]
        self._bar.update(self._task, description=name, advance=1)
        if self._bar.disable and stage not in self._stages:
            self._stages.add(stage)
            self.say(f"{stage} ...")

    def progress(self, task: str, done: int, total: int) -> None:
        self._bar.update(self._task, description=f"{task}: {done} of {total}")
        if self._bar.disable and total >= 20 and done * 4 // total > (done - 1) * 4 // total:
            self.say(f"{task}: {done} of {total}")


@contextmanager
def watching() -> Iterator[TerminalWatcher]:
    console = Console(stderr=True)
    columns = BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        yield TerminalWatcher(bar)
