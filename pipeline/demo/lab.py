"""Simulate the lab's tests."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from pipeline.common.units import HOURS_A_YEAR
from pipeline.demo.fleet import SPECS
from pipeline.stats.lab.stresses import Stress

ACCELERATED_HEADINGS = ("model", "celsius", "volts", "time (days)", "failed", "count")
INSPECTION_HEADINGS = ("temperature (°C)", "units on test", "inspection time (h)", "new failures")

_USE = Stress(celsius=25, volts=6)
_ACTIVATION_ENERGY = 0.55
_VOLTAGE_EXPONENT = 1.8
_UNITS = 20
_DAYS = 120
_INSPECTIONS = (250, 500, 1000, 1500, 2000, 3000)


def accelerated_rows(random: np.random.Generator) -> Iterator[tuple[object, ...]]:
    """Yield an accelerated test of the first field model, which matches its field life at use conditions."""
    spec = SPECS[0]
    for celsius, volts in product((60, 75, 90), (6, 9)):
        scale = spec.scale_years * HOURS_A_YEAR / 24 * _relative_life(Stress(celsius, volts))
        days = np.sort(np.ceil(10 * scale * random.weibull(spec.shape, _UNITS)) / 10).tolist()
        yield from ((spec.model, celsius, volts, day, "F", 1) for day in days if day < _DAYS)
        if survivors := sum(day >= _DAYS for day in days):
            yield spec.model, celsius, volts, _DAYS, "S", survivors


def inspection_rows(random: np.random.Generator) -> Iterator[tuple[object, ...]]:
    """Yield the periodic inspections of a part that is not in the field yet."""
    for celsius in (70, 85, 100):
        hours = 110_000 * _relative_life(_USE._replace(celsius=celsius)) * random.weibull(1.8, 30)
        found, _ = np.histogram(hours, (0, *_INSPECTIONS))
        yield from ((celsius, hours.size, *row) for row in zip(_INSPECTIONS, found.tolist(), strict=True))


def _relative_life(stress: Stress) -> float:
    effects = {"celsius": _ACTIVATION_ENERGY, "volts": _VOLTAGE_EXPONENT}
    return math.exp(sum(effect * (stress.term(name) - _USE.term(name)) for name, effect in effects.items()))
