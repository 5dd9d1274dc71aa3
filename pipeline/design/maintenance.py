"""Simulate how long a maintenance job takes when its operations meet faults."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from types import MappingProxyType
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from pipeline.config.section import Section
from pipeline.design.problems import suggestion
from pipeline.design.simulation import Estimate, mean_of, share_of
from pipeline.design.values import Amount, Listed, Name, Positive, Runs, Seed
from pipeline.stats.estimate import Counts, Flags, Floats

MOST_OPERATIONS = 500
MOST_STEPS = 100_000_000
QUANTILES = (0.05, 0.5, 0.8, 0.9, 0.95, 0.99)
_RUNS_A_BATCH = 10_000
_BINS = 40


class Operation(Section):
    hours: Amount
    after: Listed[Name] = ()
    faults_found: Annotated[float, Field(ge=0, le=1000)] = 0.0
    """The mean number of faults found at the operation's start."""
    faults_per_hour: Amount = 0.0
    repair_hours: Amount | None = None
    repair_law: Literal["fixed", "exponential"] = "fixed"
    restarts: bool = True
    """Whether a fault loses the work done so far."""

    @model_validator(mode="after")
    def _can_be_finished(self) -> Self:
        if self.repair_hours is None and (self.faults_found or self.faults_per_hour):
            raise ValueError("an operation with faults needs repair_hours")
        if self.faults_per_hour * self.hours > (6 if self.restarts else 400):
            raise ValueError("it would meet over 400 faults on average. Check faults_per_hour, or split it")
        return self

    @property
    def draws(self) -> float:
        return 1 + len(self.after) + (math.expm1(self.faults_per_hour * self.hours) if self.restarts else 0)


class Maintenance(Section):
    """The `[maintenance]` table."""

    operations: Annotated[dict[Name, Operation], Field(max_length=MOST_OPERATIONS)]
    operating_hours: Positive | None = None
    """The operating time from one job to the next."""
    unplanned_repair_hours: Amount = 0.0
    """The time spent on unplanned repairs from one job to the next."""
    runs: Runs = 100_000
    seed: Seed = 1

    @model_validator(mode="after")
    def _is_a_network(self) -> Self:
        if not self.operations:
            raise ValueError("add at least one table [maintenance.operations.NAME]")
        for name, operation in self.operations.items():
            for earlier in operation.after:
                if earlier not in self.operations:
                    fix = suggestion(earlier, self.operations)
                    raise ValueError(f'"{name}" comes after "{earlier}", which is no operation. {fix}')
        try:
            self.order()
        except CycleError as error:
            cycle = " → ".join(error.args[1])
            raise ValueError(f"operations wait for each other: {cycle}. Take one out of `after`") from None
        if self.runs > (most := int(MOST_STEPS / sum(each.draws for each in self.operations.values()))):
            raise ValueError(f"this job is too large for {self.runs:,} runs. Set runs to {most} or less")
        return self

    def order(self) -> list[str]:
        return list(
            TopologicalSorter({name: each.after for name, each in self.operations.items()}).static_order()
        )


@dataclass(frozen=True)
class JobTime:
    """The simulated length of a job, in hours."""

    runs: int
    nominal: float
    """The length of the critical path without faults."""
    mean: Estimate
    sd: float
    quantiles: Mapping[float, Estimate]
    bin_edges: Floats
    bin_counts: Counts
    criticality: Mapping[str, Estimate]
    """The share of runs in which each operation lies on a longest path."""
    utilisation: Estimate | None
    """The ratio operating / (operating + job + unplanned repairs)."""


def simulate_maintenance(job: Maintenance) -> JobTime:
    random, order = np.random.default_rng(job.seed), job.order()
    critical = dict.fromkeys(job.operations, 0)
    totals = []
    for start in range(0, job.runs, _RUNS_A_BATCH):
        runs = min(_RUNS_A_BATCH, job.runs - start)
        total, on_path = _longest_paths(
            job, {name: _times(job.operations[name], runs, random) for name in order}
        )
        totals.append(total)
        for name, flags in on_path.items():
            critical[name] += int(flags.sum())
    hours = np.sort(np.concatenate(totals))
    nominal, _ = _longest_paths(job, {name: np.array([job.operations[name].hours]) for name in order})
    mean = mean_of(hours)
    counts, edges = np.histogram(hours, _BINS, (hours[0], max(hours[-1], hours[0] * 1.001 + 0.001)))
    return JobTime(
        runs=job.runs,
        nominal=float(nominal[0]),
        mean=mean,
        sd=float(hours.std(ddof=1)),
        quantiles=MappingProxyType({level: _quantile(hours, level) for level in QUANTILES}),
        bin_edges=edges,
        bin_counts=counts,
        criticality=MappingProxyType({name: share_of(count, job.runs) for name, count in critical.items()}),
        utilisation=_utilisation(job, mean),
    )


def _times(operation: Operation, runs: int, random: np.random.Generator) -> Floats:
    """Draw an operation's durations.

    An attempt succeeds with chance exp(−λw), or loses an exponential time cut off at w.
    """
    hours = np.full(runs, operation.hours, dtype=float)
    faults = random.poisson(operation.faults_found, runs)
    hazard = operation.faults_per_hour * operation.hours
    if hazard and operation.restarts:
        failed = random.geometric(math.exp(-hazard), runs) - 1
        lost = -np.log1p(random.random(failed.sum()) * math.expm1(-hazard)) / operation.faults_per_hour
        hours += np.bincount(np.repeat(np.arange(runs), failed), lost, runs)
        faults += failed
    elif hazard:
        faults += random.poisson(hazard, runs)
    repairs = random.gamma(faults) if operation.repair_law == "exponential" else faults
    hours += repairs * (operation.repair_hours or 0.0)
    return hours


def _longest_paths(job: Maintenance, times: dict[str, Floats]) -> tuple[Floats, dict[str, Flags]]:
    """Return each run's length and its critical operations. `times` must be in order of precedence."""
    starts: dict[str, Floats] = {}
    ends: dict[str, Floats] = {}
    for name, hours in times.items():
        starts[name] = np.max([np.zeros_like(hours), *(ends[e] for e in job.operations[name].after)], axis=0)
        ends[name] = starts[name] + hours
    total = np.max(list(ends.values()), axis=0)
    rounding = 1e-12 * total
    critical = {name: end >= total - rounding for name, end in ends.items()}
    for name in reversed(times):
        for earlier in job.operations[name].after:
            critical[earlier] |= critical[name] & (ends[earlier] >= starts[name] - rounding)
    return total, critical


def _quantile(hours: Floats, level: float) -> Estimate:
    """Return a quantile, whose error is half the span of those at p ± √(p (1 − p) / n)."""
    step = math.sqrt(level * (1 - level) / hours.size)
    low, middle, high = np.quantile(hours, [max(level - step, 0), level, min(level + step, 1)])
    return Estimate(float(middle), float(high - low) / 2)


def _utilisation(job: Maintenance, mean: Estimate) -> Estimate | None:
    if job.operating_hours is None:
        return None
    cycle = job.operating_hours + mean.value + job.unplanned_repair_hours
    return Estimate(job.operating_hours / cycle, job.operating_hours / cycle * mean.std_error / cycle)
