"""Time a large prediction with its allowed region, and a maintenance simulation."""

import timeit
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from pipeline.design import Conditions, Part, allowed_region, predict, simulate_maintenance
from pipeline.design.maintenance import Maintenance, Operation
from pipeline.design.region import Region

CONDITIONS = Conditions(environment="GF", celsius=40, quality="commercial")
KINDS: list[Callable[..., Part]] = [
    partial(Part, family="SMD resistor", rated_power=0.25),
    partial(Part, family="MLCC", microfarads=0.1),
    partial(Part, family="switching diode", construction="bonded"),
    partial(Part, family="NPN", application="linear", rated_power=0.5),
    partial(Part, family="MCU", complexity=32, package="LQFP", pins=64, years_in_production=5),
]


def parts(count: int) -> list[Part]:
    """Make a parts list in which no two parts have the same duty."""
    duties = np.random.default_rng(1).uniform((0.1, 0), (0.5, 15), (count, 2)).tolist()
    return [
        KINDS[number % len(KINDS)](f"P{number}", module=f"board {number % 20}", stress=stress, rise=rise)
        for number, (stress, rise) in enumerate(duties)
    ]


def job(count: int) -> Maintenance:
    step = partial(Operation, hours=2, faults_found=0.2, faults_per_hour=0.1, repair_hours=1)
    earlier = [tuple(str(n - back) for back in (3, 4) if n >= back) for n in range(count)]
    return Maintenance(operations={str(n): step(after=after) for n, after in enumerate(earlier)})


def timings() -> Iterator[tuple[str, float]]:
    listed, region = parts(5000), Region(rate_limit=5000)
    for name, work in {
        "5,000 parts with a 50 × 50 region": lambda: allowed_region(predict(listed, CONDITIONS), region),
        "100,000 maintenance runs of 30 operations": lambda: simulate_maintenance(job(30)),
    }.items():
        yield name, timeit.timeit(work, number=1)
