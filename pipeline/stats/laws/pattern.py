"""Name the failure pattern that the Weibull shape shows."""

import math

from pipeline.stats.estimate import Limits, NoEstimate

FEW_FAILURES = NoEstimate.because("few_for_pattern", "there are too few failures to tell")
WIDE_LIMITS = NoEstimate.because(
    "wide_limits", "the limits of the shape are too wide to tell; it takes more failures"
)
NO_SINGLE_PATTERN = NoEstimate.because(
    "no_single_pattern", "no single pattern fits; early failures and wear-out may be mixed"
)

LEAST_FAILURES = 5
NARROW = 4 / 3
"""Limits around 1 and within this factor of it rule out a marked trend with age."""
NEGLIGIBLE = 1.1
"""Limits within this factor of 1 rule out a trend too, even if very many failures leave out 1 itself."""


def is_within(shape: Limits, factor: float) -> bool:
    return (shape.lower or 0) >= 1 / factor and (shape.upper or math.inf) <= factor


def failure_pattern(failures: int, shape: Limits, weibull_in_doubt: bool) -> str | NoEstimate:
    """Classify the failures as `early`, `random` or `wear_out`.

    A rate that falls and then rises can average out to a shape of 1, so `random` needs a good fit.
    """
    if failures < LEAST_FAILURES:
        return FEW_FAILURES
    lower, upper = shape.lower or 0, shape.upper or math.inf
    if is_within(shape, NARROW if lower <= 1 <= upper else NEGLIGIBLE):
        return NO_SINGLE_PATTERN if weibull_in_doubt else "random"
    return "early" if upper < 1 else "wear_out" if lower > 1 else WIDE_LIMITS
