"""Model standby redundancy of units with constant rates as a Markov chain."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from pipeline.stats.estimate import Floats

MOST_STATES = 64

_State = tuple[tuple[float, ...], tuple[float, ...]]
"""The rates of the working units, and of the spares in their order."""


class Standby:
    """A block whose first `need` units work, and whose next sound spare replaces any that fails.

    A failed changeover fails the block. For n like units, cold: R = e^−kλt Σ_{i ≤ n−k} (s kλt)^i / i!.
    """

    def __init__(self, rates: Sequence[float], need: int, switch: float, dormant: float) -> None:
        states: list[_State] = [(tuple(sorted(rates[:need])), tuple(rates[need:]))]
        moves = np.zeros((MOST_STATES, MOST_STATES))
        for origin, state in enumerate(states):
            for target, rate in _moves(state, switch, dormant):
                if target not in states:
                    states.append(target)
                if len(states) > MOST_STATES:
                    raise ValueError(f"it has over {MOST_STATES} states. Use fewer spares, or like ones.")
                moves[origin, states.index(target)] += rate
        self._moves = moves[: len(states), : len(states)]
        self._leaving = np.array([sum(working) + dormant * sum(spares) for working, spares in states])

    def __call__(self, hours: Floats) -> Floats:
        return np.array([self._reliability(age) for age in hours])

    def _reliability(self, hours: float) -> float:
        """Sum the first row of exp(Qt): a series of positive terms over a short step, then squared."""
        fastest = self._leaving.max()
        squarings = math.ceil(math.log2(max(8 * fastest * hours, 1)))
        step = hours / 2**squarings
        shifted = (self._moves + np.diag(fastest - self._leaving)) * step
        term = chances = np.eye(len(shifted))
        for order in range(1, 13):
            term = term @ shifted / order
            chances = chances + term
        chances = chances * math.exp(-fastest * step)
        for _ in range(squarings):
            # No state is entered twice, so the diagonal is known; resetting it stops errors from doubling.
            np.fill_diagonal(chances, np.exp(-self._leaving * step))
            chances, step = chances @ chances, 2 * step
        return min(float(chances[0].sum()), 1.0)


def _moves(state: _State, switch: float, dormant: float) -> Iterator[tuple[_State, float]]:
    working, spares = state
    for place, rate in enumerate(working if spares else ()):
        yield (tuple(sorted((*working[:place], *working[place + 1 :], spares[0]))), spares[1:]), rate * switch
    for place, rate in enumerate(spares if dormant else ()):
        yield (working, spares[:place] + spares[place + 1 :]), rate * dormant
