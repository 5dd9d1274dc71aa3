"""Start accelerated tests in stages, to risk only half a sample on a stress that may be too hard."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Action:
    action: Literal["start", "add", "wait", "stop", "cap", "start_milder", "finish"]
    test: str
    units: int | None = None
    above: str | None = None
    """The running test whose stress a milder test must exceed."""


def half_of(units: int) -> int:
    return (units + 1) // 2


def first_step(tests: Sequence[str], units: int) -> list[Action]:
    """Return the actions that start the tests, which are given in order of stress, mildest first."""
    *mild, middle = tests[: (len(tests) + 1) // 2]
    return [*(Action("start", test, units) for test in mild), Action("start", middle, half_of(units))]


def next_step(tests: Sequence[str], units: int, probe: str, failed: int, *, is_due: bool) -> list[Action]:
    """Decide what follows `probe`, at half size with `failed` failures. It is due at ¼ of the duration."""
    place, half = tests.index(probe), half_of(units)
    if failed == half:
        milder = Action("start_milder", probe, half, tests[place - 1] if place else None)
        return [Action("stop", probe), Action("cap", probe), milder]
    if not is_due:
        return [Action("wait", probe)]
    is_hardest = place == len(tests) - 1
    return [
        Action("add", probe, units - half),
        Action("finish", probe) if is_hardest else Action("start", tests[place + 1], half),
    ]
