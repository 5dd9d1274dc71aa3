"""Give Monte Carlo figures their standard errors."""

import math
from dataclasses import dataclass

from pipeline.stats.estimate import Floats


@dataclass(frozen=True)
class Estimate:
    value: float
    std_error: float
    """The standard error; 0 for an exact figure, and for one on which all runs agree."""


def mean_of(runs: Floats) -> Estimate:
    return Estimate(float(runs.mean()), float(runs.std(ddof=1)) / math.sqrt(runs.size))


def share_of(count: int, runs: int) -> Estimate:
    """Return p = count / n, with the error √(p (1 − p) / n)."""
    share = count / runs
    return Estimate(share, math.sqrt(share * (1 - share) / runs))
