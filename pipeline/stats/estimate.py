"""Define what all estimators return, and the array types that they take."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from pipeline.common.remarks import Remark

Floats = NDArray[np.float64]
Counts = NDArray[np.int64]
Flags = NDArray[np.bool_]
Masked = np.ma.MaskedArray[Any, np.dtype[np.float64]]
"""Figures of which some may be missing; `tolist()` gives None for those."""

OK = "ok"

LARGEST_LOG = 600
"""A power of e that is still finite when it is multiplied by a count or a standard error."""


@dataclass(frozen=True)
class NoEstimate:
    status: str
    """The reason why there is no estimate, and what to try, in plain words."""

    @classmethod
    def because(cls, code: str, template: str, /, **values: int | str) -> Self:
        """Declare a reason that reports can translate. The arguments are those of a `Remark`."""
        return cls(Remark(code, template, **values))


NO_EXPOSURE = NoEstimate.because("no_exposure", "no unit has any time in service yet")
NEEDS_EXACT_AGES = NoEstimate.because(
    "needs_exact_ages", "this method needs exact failure ages; use the Weibull maximum-likelihood fit"
)


@dataclass(frozen=True)
class Limits:
    """A two-sided interval. A side is None where the data set no limit."""

    lower: float | None = None
    upper: float | None = None


def masked(values: Floats, known: Flags) -> Masked:
    return np.ma.MaskedArray(np.where(known, values, 0.0), mask=~known)


def finite_exp(logarithm: float) -> float | None:
    """Return e to that power, or None if it is too large or too small to mean anything."""
    return math.exp(logarithm) if abs(logarithm) < LARGEST_LOG else None


def survival(log_hazard: float) -> float:
    """Return R = exp(−H), given ln H."""
    return math.exp(-math.exp(min(log_hazard, LARGEST_LOG)))


def check_probability(name: str, value: float) -> None:
    if not 0 < value < 1:
        raise ValueError(f"{name} must lie between 0 and 1, such as 0.9, not {value}")


def check_positive(name: str, value: float) -> None:
    if not 0 < value < math.inf:
        raise ValueError(f"{name} must be a positive number, not {value}")


def tail(level: float) -> float:
    """Return the probability left outside each end of a two-sided interval."""
    check_probability("level", level)
    return (1 - level) / 2


def normal_score(level: float) -> float:
    """Return z: how many standard errors a two-sided interval reaches to each side."""
    return -float(ndtri(tail(level)))


def check_amounts(**arrays: Floats | Counts) -> None:
    for name, values in arrays.items():
        # Both searches stop at a NaN, and start in a fraction of the time that `min` and `max` take to.
        if values.size and not 0 <= values.item(values.argmin()) <= values.item(values.argmax()) < math.inf:
            raise ValueError(f"every {name} must be a finite number, 0 or more")
