"""Time the method study of 2,000 simulated tests over all methods, as the best of three runs."""

import timeit
from collections.abc import Iterator
from functools import partial

from pipeline.stats.lab.simulation import Plan
from pipeline.stats.lab.study import method_study

RUNS = 2000
REPEATS = 3
PLANS = (
    Plan(units=20, duration=200, inspections=5, shape=2, scale=500, weibayes_shape=2),
    Plan(units=100, duration=200, inspections=5, shape=1.2, scale=500, weibayes_shape=1.2),
    Plan(units=1000, duration=1000, inspections=20, shape=2, scale=400, weibayes_shape=2),
)


def timings() -> Iterator[tuple[str, float]]:
    for plan in PLANS:
        seconds = min(timeit.repeat(partial(method_study, plan, RUNS, seed=1), number=1, repeat=REPEATS))
        yield f"The method study, {RUNS:,} tests of {plan.units:,} units", seconds
