"""Times the method study of 2,000 simulated tests over all methods, and prints the best of three runs."""

import time

from pipeline.stats.lab.simulation import Plan
from pipeline.stats.lab.study import method_study

RUNS = 2000
REPEATS = 3
PLANS = (
    Plan(units=20, duration=200, inspections=5, shape=2, scale=500, weibayes_shape=2),
    Plan(units=100, duration=200, inspections=5, shape=1.2, scale=500, weibayes_shape=1.2),
    Plan(units=1000, duration=1000, inspections=20, shape=2, scale=400, weibayes_shape=2),
)


def main() -> None:
    for plan in PLANS:
        times = []
        for _ in range(REPEATS):
            wall, processor = time.perf_counter(), time.process_time()
            method_study(plan, RUNS, seed=1)
            times.append((time.perf_counter() - wall, time.process_time() - processor))
        wall, processor = min(times)
        print(
            f"{plan.units:>5,} units, {plan.inspections:>2} inspections: {wall:.2f} s (CPU {processor:.2f})"
        )


if __name__ == "__main__":
    main()
