"""Solve equations whose slope is known."""

import math
from collections.abc import Callable

_TOLERANCE = 1e-10
_LONGEST_STEP = 2.0


def falling_root(
    equation: Callable[[float], tuple[float, float]],
    start: float,
    low: float = -math.inf,
    high: float = math.inf,
    last_step: float = _TOLERANCE,
) -> float:
    """Find where a function, given as (value, slope), falls through 0; exactly `low` or `high` if beyond.

    Newton's method, with bisection whenever a step would leave the bracket found so far. With an exact
    slope, the error is about the square of `last_step`.
    """
    x, left, right = min(max(start, low), high), -math.inf, math.inf
    for _ in range(500):
        value, slope = equation(x)
        if value > 0:
            left = x
        else:
            right = x
        if left >= high or right <= low or right - left < _TOLERANCE:
            return x
        step = -value / slope if abs(value) < -slope * _LONGEST_STEP else math.copysign(_LONGEST_STEP, value)
        x = min(max(x + step, low), high)
        if abs(step) < last_step:
            return x
        if not left < x < right:
            x = (left + right) / 2
    raise ArithmeticError("the likelihood equation did not converge")
