"""Build the terms of ln(life) = ln A − J ln V + Ea / (kΘ)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pipeline.common.units import ZERO_CELSIUS
from pipeline.stats.estimate import Floats, NoEstimate

BOLTZMANN = 8.617333e-5
"""Boltzmann's constant, in eV/K."""

ONE_LEVEL = NoEstimate.because(
    "one_level", "all units ran at one stress level, so its effect can't be estimated; add a level"
)
CONFOUNDED = NoEstimate.because(
    "confounded",
    "temperature and voltage change together, so their effects can't be told apart; vary one of them alone",
)
UNEVEN = NoEstimate.because(
    "uneven_stresses", "only some tests give a temperature or a voltage; give the same stresses for all"
)
NO_USE_CONDITIONS = NoEstimate.because(
    "no_use_conditions", "the use conditions are not known; set use_celsius or use_volts"
)
NOT_VARIED = NoEstimate.because(
    "not_varied", "a stress that differs in use was the same in all tests, so life in use is not known"
)

_MOST_CORRELATION = 0.99


class Stress(NamedTuple):
    celsius: float | None = None
    volts: float | None = None

    def term(self, name: str) -> float:
        """Return the term that multiplies Ea or J."""
        value: float = getattr(self, name)
        return 1 / (BOLTZMANN * (value + ZERO_CELSIUS)) if name == "celsius" else -math.log(value)


@dataclass(frozen=True, eq=False)
class Design:
    """The stresses that vary between tests, with their terms centred and scaled for the solvers."""

    tested: tuple[Stress, ...]
    varied: tuple[str, ...]
    centre: Floats
    spread: Floats

    @property
    def rows(self) -> Floats:
        return np.array([self.row(stress) for stress in self.tested])

    def row(self, stress: Stress) -> Floats:
        return np.append(
            1, (np.array([stress.term(name) for name in self.varied]) - self.centre) / self.spread
        )

    def unit_change(self, name: str) -> Floats:
        """Return the change of a row when that stress's term grows by 1."""
        return np.append(0, (np.array(self.varied) == name) / self.spread)

    @property
    def without_terms(self) -> Floats:
        """Return the row at which life is A."""
        return np.append(1, -self.centre / self.spread)

    def in_use(self, use: Stress) -> Stress | NoEstimate:
        """Complete the use conditions. A stress that was constant and is not named keeps its value."""
        if any(getattr(use, name) is None for name in self.varied):
            return NO_USE_CONDITIONS
        constant = {name: v for name, v in self.tested[0]._asdict().items() if name not in self.varied}
        if any(
            value is not None and getattr(use, name) not in (None, value) for name, value in constant.items()
        ):
            return NOT_VARIED
        return use._replace(**constant)


def design_of(tested: Sequence[Stress]) -> Design | NoEstimate:
    levels = {name: {getattr(stress, name) for stress in tested} for name in Stress._fields}
    if any(None in values and len(values) > 1 for values in levels.values()):
        return UNEVEN
    if not (varied := tuple(name for name, values in levels.items() if len(values) > 1)):
        return ONE_LEVEL
    terms = np.array([[stress.term(name) for name in varied] for stress in tested])
    if len(varied) > 1 and _move_together(terms):
        return CONFOUNDED
    return Design(tuple(tested), varied, terms.mean(axis=0), terms.std(axis=0))


def _move_together(terms: Floats) -> bool:
    """Detect stresses raised in step: not exactly collinear, but parted only by the bend of 1/Θ and ln V."""
    steps = np.diff(terms[terms[:, 0].argsort()], axis=0).prod(axis=1)
    correlation = np.asarray(np.corrcoef(terms.T))[0, 1]
    return bool((steps > 0).all() or (steps < 0).all() or abs(correlation) > _MOST_CORRELATION)


def separates(design: Design, tested: Sequence[Stress]) -> bool:
    """Tell whether these of the design's tests alone show the effect of each stress."""
    part = design_of(tested)
    return isinstance(part, Design) and part.varied == design.varied
