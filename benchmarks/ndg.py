"""Time the NDG for 200 models over 120 months."""

import time

import numpy as np

from pipeline.stats.ndg import lower_bounds

RATED_LIFE = 43_830
HOURS_A_MONTH = 730.5


def ndg_seconds(models: int = 200, months: int = 120) -> float:
    """Return the CPU time. Models sell 1 to 1,000 units a month and fail at 0.1 to 3× the design rate."""
    random = np.random.default_rng(0)
    exposure = np.geomspace(1, 1000, models)[:, None] * HOURS_A_MONTH * np.arange(1, months + 1)
    design = random.uniform(0.8, 0.99, models)
    rate = -np.log(design) / RATED_LIFE * np.exp(random.uniform(np.log(0.1), np.log(3), models))
    failures = random.poisson(rate[:, None] * exposure)
    start = time.process_time()
    for hours, count, reliability in zip(
        exposure.cumsum(axis=1), failures.cumsum(axis=1), design, strict=True
    ):
        lower_bounds(hours, count, RATED_LIFE, reliability, 0.9)
    return time.process_time() - start
