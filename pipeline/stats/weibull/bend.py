"""Measure how the hazard bends away from a fitted Weibull law, as it does under a bathtub curve."""

import numpy as np

from pipeline.stats.estimate import Floats
from pipeline.stats.weibull.fit import WeibullFit

_ROUNDING = 1e-9


def bend_effect(fit: WeibullFit, ages: Floats, expected: Floats) -> tuple[float, float]:
    """Return how many failures a bend would add to those expected at these ages, and that figure's variance.

    The bent hazard is h(t) exp(θ z), z = (t / origin)^max(shape, 1), with θ one scoring step from 0. Only the
    part of z that a new scale and shape can't absorb counts. The fit must be to exact ages.
    """
    likelihood, shape, power = fit.likelihood, fit.shape, max(fit.shape, 1)

    def moments(b: float) -> tuple[float, float, float]:
        """Return ∫ t^(b − 1) dt over the time at risk, and the mean and variance of ln t so weighted."""
        total, first, second = likelihood.survived_moments(b)
        return total / b, first / total - 1 / b, second / total - (first / total) ** 2 + b**-2

    (total, mean_u, variance_u), once, twice = (moments(shape + n * power) for n in range(3))
    mean_z = once[0] / total
    slope = mean_z * (once[1] - mean_u) / variance_u
    variance_z = twice[0] / total - mean_z**2 - slope**2 * variance_u
    if variance_z <= _ROUNDING * mean_z**2:
        return 0.0, 0.0

    def residuals(at: Floats) -> Floats:
        u = np.log(at / likelihood.origin)
        return np.asarray(np.exp(np.minimum(power * u, 100)) - mean_z - slope * (u - mean_u))

    failure_ages, failures = likelihood.exact
    information = likelihood.exact_failures * variance_z
    score, lever = float(failures @ residuals(failure_ages)), float(expected @ residuals(ages))
    return lever * score / information, lever**2 / information
