"""Define the Weibull law, and how far a fitted one may be extrapolated."""

import math
from dataclasses import dataclass

from pipeline.stats.estimate import NoEstimate, check_positive, check_probability, finite_exp, survival
from pipeline.stats.life_data import LifeData

FAR_BEYOND = 3
"""A figure at more than this many times the oldest unit's age is an extrapolation worth a warning."""
MEAN_LIFE_REACH = 10
"""A mean life over this many times the oldest unit's age depends only on the unseen tail."""

SCALE_OUT_OF_RANGE = NoEstimate.because(
    "scale_out_of_range", "the fitted scale is too extreme to report; use the Kaplan–Meier curve"
)


@dataclass(frozen=True)
class Weibull:
    """The law R(t) = exp(−(t / scale)^shape)."""

    shape: float
    scale: float

    def reliability(self, age: float) -> float:
        check_positive("age", age)
        return survival(self.shape * (math.log(age) - math.log(self.scale)))

    def life(self, fraction: float) -> float | None:
        """Return the age by which that fraction has failed: scale (−ln(1 − fraction))^(1/shape)."""
        return finite_exp(math.log(self.scale) + log_hazard_of(fraction) / self.shape)

    @property
    def mean_life(self) -> float | None:
        """Return scale × Γ(1 + 1/shape)."""
        return finite_exp(math.log(self.scale) + math.lgamma(1 + 1 / self.shape))

    @property
    def life_std_dev(self) -> float | None:
        """Return scale × √(Γ(1 + 2/shape) − Γ²(1 + 1/shape))."""
        first, second = (math.lgamma(1 + power / self.shape) for power in (1, 2))
        share = -math.expm1(2 * first - second)
        return finite_exp(math.log(self.scale) + (second + math.log(share)) / 2) if share > 0 else None


def log_hazard_of(fraction: float) -> float:
    """Return ln(−ln R) when that fraction has failed."""
    check_probability("fraction", fraction)
    return math.log(-math.log1p(-fraction))


def is_extrapolated(age: float, data: LifeData) -> bool:
    return age > FAR_BEYOND * data.oldest


def supported_mean_life(law: Weibull, data: LifeData) -> float | None:
    """Return the mean life, unless it lies so far out that the data say nothing about it."""
    mean = law.mean_life
    return mean if mean is not None and mean <= MEAN_LIFE_REACH * data.oldest else None
