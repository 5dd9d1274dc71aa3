"""Study the spread of outputs and of the failure rate in a circuit simulator's Monte Carlo runs."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from pipeline.common.parts import LARGEST
from pipeline.config.load import dotted
from pipeline.config.section import Section
from pipeline.design.formula import SLACK
from pipeline.design.prediction import Prediction
from pipeline.design.problems import DesignError, Problem, refusal, suggestion
from pipeline.design.simulation import Estimate, share_of
from pipeline.design.values import Name, Number
from pipeline.design.varied_parts import VariedPart, stress_columns, vary
from pipeline.stats.estimate import Floats

FEWEST_RUNS = 10


class OutputLimits(Section):
    lower: Number | None = None
    upper: Number | None = None

    @model_validator(mode="after")
    def _make_a_range(self) -> Self:
        if self.lower is None and self.upper is None:
            raise ValueError("give lower, upper or both")
        if self.lower is not None and self.upper is not None and self.lower >= self.upper:
            raise ValueError("lower must be less than upper")
        return self


class Tolerances(Section):
    """The `[tolerances]` table: the simulator's file, and the limits of its output columns."""

    file: Name
    outputs: dict[Name, OutputLimits] = Field(default_factory=dict)


@dataclass(frozen=True)
class OutputSpread:
    name: str
    limits: OutputLimits
    mean: float
    sd: float
    skewness: float | None
    """The skewness m₃ / m₂^1.5; None without spread."""
    within_limits: Estimate
    fits_three_sigma: bool


@dataclass(frozen=True)
class RateSpread:
    nominal: float
    mean: float
    sd: float
    lowest: float
    worst: float
    worst_run: int
    """The number of the run with the worst rate, counted from 1."""


@dataclass(frozen=True)
class Advice:
    """An action on an output (`recentre`, `tighten`) or a part (`derate`; `uprate` if out of range)."""

    action: Literal["recentre", "tighten", "derate", "uprate"]
    subject: str


@dataclass(frozen=True)
class ToleranceStudy:
    runs: int
    outputs: tuple[OutputSpread, ...]
    within_all_limits: Estimate | None
    parts: tuple[VariedPart, ...]
    rate: RateSpread | None
    """The rate's spread; None if no part's stress is in the table, or a part leaves its range in a run."""
    advice: tuple[Advice, ...]


def study_tolerances(
    columns: Mapping[str, ArrayLike], tolerances: Tolerances, prediction: Prediction | None = None
) -> ToleranceStudy:
    """Study columns that have a value for each run. Without a prediction only the outputs are studied."""
    others = [name for name in columns if name not in tolerances.outputs]
    stresses = stress_columns(others, prediction) if prediction else {}
    table = _table(
        columns, [*tolerances.outputs, *(name for own in stresses.values() for name in own.values())]
    )
    runs = len(next(iter(table.values())))
    outputs, advice, passes = [], [], np.ones(runs, dtype=bool)
    for name, limits in tolerances.outputs.items():
        lower = -math.inf if limits.lower is None else limits.lower
        upper = math.inf if limits.upper is None else limits.upper
        values = table[name]
        inside = (lower <= values) & (values <= upper)
        passes &= inside
        mean, sd = float(values.mean()), float(values.std(ddof=1)) if np.ptp(values) else 0.0
        skewness = float((((values - mean) / values.std()) ** 3).mean()) if sd else None
        fits = lower <= mean - 3 * sd and mean + 3 * sd <= upper
        outputs.append(
            OutputSpread(name, limits, mean, sd, skewness, share_of(int(inside.sum()), runs), fits)
        )
        if not fits:
            advice.append(Advice("recentre" if 6 * sd <= upper - lower else "tighten", name))
    parts, rate = _rates(table, stresses, prediction) if prediction and stresses else ((), None)
    for part in parts:
        if part.runs_out_of_range or part.highest_stress > part.derating_limit + SLACK:
            advice.append(Advice("uprate" if part.runs_out_of_range else "derate", part.reference))
    within_all = share_of(int(passes.sum()), runs) if outputs else None
    return ToleranceStudy(runs, tuple(outputs), within_all, parts, rate, tuple(advice))


def _table(columns: Mapping[str, ArrayLike], names: list[str]) -> dict[str, Floats]:
    table, problems = {}, []
    for name in names:
        if name not in columns:
            fix = suggestion(name, columns)
            problems.append(
                Problem(dotted(("tolerances", "outputs", name)), f"is no column of the table. {fix}")
            )
            continue
        try:
            table[name] = np.asarray(columns[name], dtype=float).ravel()
        except (TypeError, ValueError):
            problems.append(Problem(name, "holds text. Give plain numbers, without units."))
            continue
        if (gaps := np.flatnonzero(~(np.abs(table[name]) <= LARGEST))).size:
            problems.append(
                Problem(name, f"run {gaps[0] + 1} has no usable number. Repeat or remove that run.")
            )
    if problems:
        raise DesignError(problems)
    lengths = {len(values) for values in table.values()}
    if not lengths:
        raise refusal(
            "tolerances", "there is nothing to study. Name outputs, or add columns such as R1.power."
        )
    if len(lengths) > 1 or min(lengths) < FEWEST_RUNS:
        raise refusal(
            "tolerances.file", f"every column needs the same number of runs, at least {FEWEST_RUNS}."
        )
    return table


def _rates(
    table: dict[str, Floats], stresses: dict[int, dict[str, str]], prediction: Prediction
) -> tuple[tuple[VariedPart, ...], RateSpread | None]:
    varied, rates = [], []
    problems: list[Problem] = []
    for place, names in stresses.items():
        try:
            cells = {cell: table[name] for cell, name in names.items()}
            part, rate = vary(prediction.parts[place], cells, prediction.conditions)
        except DesignError as error:
            problems += error.problems
        else:
            varied.append(part)
            rates.append(rate)
    if problems:
        raise DesignError(problems)
    if any(part.runs_out_of_range for part in varied):
        return tuple(varied), None
    steady = math.fsum(part.rate for place, part in enumerate(prediction.parts) if place not in stresses)
    total = steady + np.sum(rates, axis=0)
    mean, sd, lowest, worst = map(float, (total.mean(), total.std(ddof=1), total.min(), total.max()))
    return tuple(varied), RateSpread(prediction.rate, mean, sd, lowest, worst, int(total.argmax()) + 1)
