"""Times a large prediction with its allowed region, and a maintenance simulation.

Usage: python -m benchmarks.design
"""

import time
from collections.abc import Callable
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
    """No two have the same duty."""
    duties = np.random.default_rng(1).uniform((0.1, 0), (0.5, 15), (count, 2)).tolist()
    return [
        KINDS[number % len(KINDS)](f"P{number}", module=f"board {number % 20}", stress=stress, rise=rise)
        for number, (stress, rise) in enumerate(duties)
    ]


def job(count: int) -> Maintenance:
    step = partial(Operation, hours=2, faults_found=0.2, faults_per_hour=0.1, repair_hours=1)
    earlier = [tuple(str(n - back) for back in (3, 4) if n >= back) for n in range(count)]
    return Maintenance(operations={str(n): step(after=after) for n, after in enumerate(earlier)})


def measure(label: str, work: Callable[[], object]) -> None:
    wall, processor = time.perf_counter(), time.process_time()
    work()
    print(
        f"{label}: {time.perf_counter() - wall:.2f} s ({time.process_time() - processor:.2f} s of processor)"
    )


if __name__ == "__main__":
    listed, region = parts(5000), Region(rate_limit=5000)
    measure("5,000 parts, 50 × 50 region", lambda: allowed_region(predict(listed, CONDITIONS), region))
    measure("30 operations, 100,000 runs", lambda: simulate_maintenance(job(30)))
