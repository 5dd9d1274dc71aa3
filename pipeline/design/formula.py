"""Compute a part's rate from its duty. Every number here may be an array, over parts, duties or both."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from pipeline.stats.estimate import Flags, Floats

Values = Any
"""A float or an array of floats."""

BOLTZMANN = 8.617e-5
COLDEST = 0.0
STRESSES = ("power", "volts", "amps")
SLACK = 1e-9
"""The tolerance that keeps 0.56 W of 0.7 W from being over 80% by a rounding error."""


@dataclass(frozen=True)
class Duty:
    """A part's working conditions. What its row leaves open and its rate doesn't need is harmless here."""

    celsius: Values = 25.0
    hottest: Values = math.inf
    coldest: Values = -math.inf
    rise: Values = 0.0
    rise_per_watt: Values = 0.0
    contact_heating: Values = 0.0
    power: Values = 0.0
    amps: Values = 0.0
    power_ratio: Values = 0.0
    volts_ratio: Values = 0.0
    amps_ratio: Values = 0.0

    @cached_property
    def temperature(self) -> Values:
        """Return T = celsius + rise + θ W + g A^1.85."""
        heating = self.rise + self.rise_per_watt * self.power + self.contact_heating * self.amps**1.85
        return self.celsius + heating

    @property
    def stress(self) -> Values:
        return np.maximum(np.maximum(self.power_ratio, self.volts_ratio), self.amps_ratio)

    @property
    def is_in_range(self) -> Flags:
        temperature = self.temperature
        is_mild = (temperature >= self.coldest - SLACK) & (temperature <= self.hottest + SLACK)
        return np.asarray(is_mild & (self.stress <= 1 + SLACK))

    def moved(self, warmer_by: Values, load: Values) -> "Duty":
        scaled = ("rise", "power", "amps", *(f"{stress}_ratio" for stress in STRESSES))
        loaded = {name: getattr(self, name) * load for name in scaled}
        return replace(self, celsius=self.celsius + warmer_by, **loaded)


def arrhenius(celsius: Values, scale: Values, kelvins: Values) -> Values:
    """Return scale × exp(−c (1/(T + 273) − 1/298)), where c = Ea / k."""
    return scale * np.exp(kelvins * (1 / 298 - 1 / (celsius + 273)))


def exponential(ratio: Values, scale: Values, growth: Values) -> Values:
    return scale * np.exp(growth * ratio)


def power_law(value: Values, unit: Values, exponent: Values, offset: Values) -> Values:
    return (value / unit) ** exponent + offset


def floored_power_law(value: Values, knee: Values, floor: Values, exponent: Values) -> Values:
    return np.where(value <= knee + SLACK, floor, value**exponent)


def contact_wear(ratio: Values, tolerated: Values) -> Values:
    return np.exp((ratio / tolerated) ** 2)


@dataclass(frozen=True)
class Curve:
    """A factor that is a law of one attribute of the duty."""

    law: Callable[..., Values]
    of: str
    constants: tuple[Values, ...]


@dataclass(frozen=True)
class Formula:
    factors: Mapping[str, Curve | Values]
    duty: Duty
    is_microcircuit: bool = False

    def factors_at(self, duty: Duty) -> dict[str, Values]:
        return {
            name: factor.law(getattr(duty, factor.of), *factor.constants)
            if isinstance(factor, Curve)
            else factor
            for name, factor in self.factors.items()
        }

    def rate_at(self, duty: Duty) -> Values:
        """Return the product of the factors; for a microcircuit, (C1 π_T + C2 π_E) π_Q π_L."""
        factors = self.factors_at(duty)
        if self.is_microcircuit:
            factors["sum"] = factors.pop("c1") * factors.pop("pi_t") + factors.pop("c2") * factors.pop("pi_e")
        # The smallest arrays first, so that the whole grid is multiplied only once.
        return math.prod(sorted(factors.values(), key=np.size))

    @property
    def shape(self) -> Hashable:
        laws = ((name, (f.law, f.of) if isinstance(f, Curve) else None) for name, f in self.factors.items())
        return self.is_microcircuit, *laws


def batches(formulas: Sequence[Formula], most: int) -> Iterator[tuple[list[int], Formula]]:
    """Yield like formulas' places, and their merger into one whose numbers have the shape (parts, 1, 1)."""
    alike = defaultdict(list)
    for place, formula in enumerate(formulas):
        alike[formula.shape].append(place)
    for places in alike.values():
        for start in range(0, len(places), most):
            chosen = places[start : start + most]
            yield chosen, _merged([formulas[place] for place in chosen])


def _merged(formulas: list[Formula]) -> Formula:
    factors: dict[str, Curve | Floats] = {}
    for name, first in formulas[0].factors.items():
        alike = [formula.factors[name] for formula in formulas]
        if isinstance(first, Curve):
            constants = zip(*(curve.constants for curve in alike), strict=True)
            factors[name] = replace(first, constants=tuple(map(_column, constants)))
        else:
            factors[name] = _column(alike)
    duty = {key.name: _column([getattr(f.duty, key.name) for f in formulas]) for key in fields(Duty)}
    return replace(formulas[0], factors=factors, duty=Duty(**duty))


def _column(values: Sequence[Values]) -> Floats:
    return np.array(values, dtype=float).reshape(-1, 1, 1)
