"""Predict failures per 10⁶ hours by the part-stress method of MIL-HDBK-217F Notice 2."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from types import MappingProxyType

import numpy as np

from pipeline.common.parts import Part
from pipeline.common.spelling import model_key, tidy
from pipeline.design.conditions import Conditions, Derating
from pipeline.design.formula import SLACK, Formula, batches
from pipeline.design.problems import DesignError, Problem, refusal
from pipeline.design.reading import Reading, read_part

NO_MODULE = "unassigned"


@dataclass(frozen=True)
class PartRate:
    part: Part
    module: str
    family: str | None
    style: str | None
    quantity: int
    factors: Mapping[str, float]
    """The factors of the part's formula; empty for a supplier's rate."""
    overridden: tuple[str, ...]
    unit_rate: float
    celsius: float | None
    """The temperature in its formula, if there is one."""
    stress: float | None
    """The highest known share of any of its ratings."""
    derating_limit: float
    formula: Formula = field(repr=False, compare=False)

    @property
    def rate(self) -> float:
        return self.quantity * self.unit_rate


@dataclass(frozen=True)
class Prediction:
    parts: tuple[PartRate, ...]
    modules: Mapping[str, float]
    """Each module's rate, under its first spelling."""
    rate: float
    """The sum λ = Σ quantity × the part's rate: every failure, whether or not redundancy hides it."""
    conditions: Conditions

    def largest(self, count: int = 10) -> tuple[PartRate, ...]:
        return tuple(sorted(self.parts, key=lambda part: -part.rate)[:count])

    @property
    def over_derating(self) -> tuple[PartRate, ...]:
        return tuple(p for p in self.parts if p.quantity and (p.stress or 0) > p.derating_limit + SLACK)


def predict(
    parts: Iterable[Part], conditions: Conditions | None = None, derating: Derating | None = None
) -> Prediction:
    """Predict the parts' rates, or raise a `DesignError` with the problems of all rows."""
    conditions, derating = conditions or Conditions(), derating or Derating()
    readings = _read_all(parts, conditions)
    spellings: dict[str, str] = {}
    modules: dict[str, float] = {}
    rated = []
    for reading, (unit_rate, factors) in zip(readings, _evaluate(readings), strict=True):
        part, duty = reading.part, reading.formula.duty
        module = tidy(part.module or NO_MODULE)
        rated.append(
            PartRate(
                part=part,
                module=spellings.setdefault(model_key(module), module),
                family=reading.family,
                style=reading.style,
                quantity=1 if part.quantity is None else int(part.quantity),
                factors=MappingProxyType(factors if part.rate is None else {}),
                overridden=reading.overridden,
                unit_rate=unit_rate,
                celsius=duty.temperature if math.isfinite(duty.coldest) else None,
                stress=float(duty.stress) or None,
                derating_limit=derating.limit_of(reading.family),
                formula=reading.formula,
            )
        )
        modules[rated[-1].module] = modules.get(rated[-1].module, 0) + rated[-1].rate
    if not any(modules.values()):
        raise refusal("", "the parts list has no fitted part with a rate above 0. Add the device's parts.")
    return Prediction(tuple(rated), MappingProxyType(modules), math.fsum(modules.values()), conditions)


def _read_all(parts: Iterable[Part], conditions: Conditions) -> list[Reading]:
    readings = []
    problems: list[Problem] = []
    for part in parts:
        try:
            readings.append(read_part(part, conditions))
        except DesignError as error:
            problems += error.problems
    if problems:
        raise DesignError(problems)
    return readings


def _evaluate(readings: list[Reading]) -> list[tuple[float, dict[str, float]]]:
    results = {}
    for places, batch in batches([reading.formula for reading in readings], most=len(readings)):
        factors = batch.factors_at(batch.duty)
        rows = np.column_stack([np.ravel(v) for v in (batch.rate_at(batch.duty), *factors.values())]).tolist()
        for place, (rate, *values) in zip(places, rows, strict=True):
            results[place] = rate, dict(zip(factors, values, strict=True))
    return [results[place] for place in range(len(readings))]
