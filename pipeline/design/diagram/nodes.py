"""Represent a diagram as a tree of independent blocks."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from pipeline.stats.estimate import Floats

Rule = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Node:
    name: str
    kind: str
    law: Rule | None = None
    """The reliability from hours, for a block that isn't a plain function of its members."""
    gate: Rule | None = None
    """The reliability from those of the block's units, a row for each."""
    members: tuple["Node", ...] = ()
    copies: int = 1
    rate: float | None = None
    """The failure rate per hour, if it is constant."""

    def reliability(self, hours: Floats) -> Floats:
        if self.law:
            return self.law(hours)
        assert self.gate
        return self.gate(
            np.repeat([member.reliability(hours) for member in self.members], self.copies, axis=0)
        )

    def walk(self) -> Iterator["Node"]:
        yield self
        for member in self.members:
            yield from member.walk()

    def slopes(self, hours: float) -> list[float | None]:
        """Return R with one unit of each member working, less R with it failed; None inside a standby."""
        if self.gate is None:
            return [None] * len(self.members)
        units = np.repeat([member.reliability(np.array([hours]))[0] for member in self.members], self.copies)
        slopes: list[float | None] = []
        for place in range(len(self.members)):
            cases = np.column_stack([units, units])
            cases[place * self.copies] = 1, 0
            working, failed = self.gate(cases)
            slopes.append(max(float(working - failed), 0.0))
        return slopes


def in_series(units: Floats) -> Floats:
    return np.asarray(units.prod(axis=0))


def at_least(need: int, units: Floats) -> Floats:
    """Return P(at least k work), adding a unit at a time. No term is negative, so no digits cancel."""
    enough = np.zeros((need + 1, units.shape[1]))
    enough[0] = 1
    for works in units:
        enough[1:] = works * enough[:-1] + (1 - works) * enough[1:]
    return np.asarray(enough[need])
