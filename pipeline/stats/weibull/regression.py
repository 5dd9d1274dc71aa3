"""Fit one Weibull law to several tests, with a common shape and ln(scale) linear in the stresses."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.stats.estimate import Floats, Limits, finite_exp, normal_score, survival
from pipeline.stats.life_data import LifeData
from pipeline.stats.weibull.joint import JointLikelihood, Point
from pipeline.stats.weibull.newton import falling_root

_FARTHEST = 40.0
"""A limit over this many standard errors away is taken as absent."""


@dataclass(frozen=True, eq=False)
class Figure:
    """The figure convert(top·q / bottom·q), q = (γ, b, 1), so that fixing it is a linear constraint."""

    fit: "Regression"
    top: Floats
    bottom: Floats
    convert: Callable[[float], float | None]

    @property
    def value(self) -> float | None:
        return self.convert(self.ratio)

    @property
    def std_error(self) -> float:
        """Return the standard error of the ratio, before it is converted."""
        change = (self.top - self.ratio * self.bottom)[:-1] / (self.bottom @ self.fit.extended)
        return math.sqrt(change @ np.linalg.solve(self.fit.peak.information[0], change))

    def limits(self, level: float) -> Limits:
        """Return likelihood-ratio limits."""
        z = normal_score(level)
        return Limits(self._limit(-1, z), self._limit(1, z))

    @property
    def ratio(self) -> float:
        return float(self.top @ self.fit.extended / (self.bottom @ self.fit.extended))

    def _limit(self, side: int, z: float) -> float | None:
        unit, floor = side * self.std_error, self.fit.loglik - z * z / 2
        if self.convert(self.ratio + unit) is None:
            return None

        def equation(distance: float) -> tuple[float, float]:
            loglik, slope = self._profile(self.ratio + distance * unit)
            return loglik - floor, slope * unit

        distance = falling_root(equation, z, 0, _FARTHEST) if unit else 0
        return None if distance >= _FARTHEST else self.convert(self.ratio + distance * unit)

    def _profile(self, ratio: float) -> tuple[float, float]:
        """Return the greatest ℓ among the laws with that ratio, and its slope."""
        constraint, peak = self.top - ratio * self.bottom, self.fit.peak
        normal = constraint[:-1]
        # The start keeps the fitted shape if it can, since a shape must stay positive.
        way = np.append(np.linalg.solve(peak.information[0, :-1, :-1], normal[:-1]), not normal[:-1].any())
        start = peak.at - way * (constraint @ self.fit.extended) / (normal @ way)
        if start[0, -1] <= 0:
            return -math.inf, 0.0
        point, _ = self.fit.likelihood.climb(start, np.linalg.svd(normal[None])[2][1:].T)
        multiplier = point.gradient[0] @ normal / (normal @ normal)
        return float(point.loglik[0]), float(multiplier * (self.bottom @ np.append(point.at, 1)))


@dataclass(frozen=True, eq=False)
class Regression:
    """A fitted Weibull regression. Its methods take x, a row of the design."""

    likelihood: JointLikelihood
    peak: Point

    @property
    def loglik(self) -> float:
        return float(self.peak.loglik[0])

    @property
    def extended(self) -> Floats:
        return np.append(self.peak.at, 1)

    @property
    def shape(self) -> float:
        return float(self.peak.at[0, -1])

    def shape_figure(self) -> Figure:
        return Figure(self, self._axis(-2), self._axis(-1), float)

    def effect(self, change: Floats, convert: Callable[[float], float | None] = float) -> Figure:
        """Return how much ln(life) grows when x changes by that much."""
        return Figure(self, np.append(-change, [0, 0]), self._axis(-2), convert)

    def life(self, x: Floats, log_hazard: float = 0.0) -> Figure:
        """Return the age at which ln H has that value; by default the scale."""
        top = np.append(-x, [math.log(self.likelihood.origin), log_hazard])
        return Figure(self, top, self._axis(-2), finite_exp)

    def reliability(self, x: Floats, age: float) -> Figure:
        top = np.append(-x, [math.log(self.likelihood.origin / age), 0])
        return Figure(self, top, self._axis(-1), lambda ratio: survival(-ratio))

    def _axis(self, index: int) -> Floats:
        return np.asarray(np.eye(self.extended.size)[index])


def fit_regression(tests: Sequence[LifeData], design: Floats) -> Regression | None:
    """Fit the tests; None if ℓ has no peak. The design has a row per test, and 1 in its first column."""
    likelihood = JointLikelihood.of(tests, design)
    peak, exists = likelihood.climb(likelihood.start())
    return Regression(likelihood, peak) if exists[0] else None
