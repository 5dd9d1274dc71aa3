"""Compute likelihood-ratio limits for a Weibull fit."""

import math
from collections.abc import Callable

import numpy as np
from scipy.optimize import minimize_scalar

from pipeline.stats.estimate import Limits, check_positive, finite_exp, normal_score, survival
from pipeline.stats.weibull.fit import WeibullFit
from pipeline.stats.weibull.law import log_hazard_of
from pipeline.stats.weibull.likelihood import LOG_MAX_SHAPE, LOG_MIN_SHAPE, Section
from pipeline.stats.weibull.newton import falling_root

_SCAN = np.linspace(0, math.pi, 9).tolist()
_CIRCUIT = [((step + 0.5) * math.pi / 8, 1) for step in range(8)]
_CIRCUIT += [(angle, -1) for angle, _ in reversed(_CIRCUIT)]
_SMOOTH = 1e-8
_FINE = 1024


class LikelihoodRegion:
    """All laws with 2 (ℓ_max − ℓ) ≤ χ²(level; 1). A figure's limits are its extremes over them.

    If the region reaches shape 0, which late entry or a single inspection per unit allows, only the shape's
    upper limit is given.
    """

    def __init__(self, fit: WeibullFit, level: float) -> None:
        self._fit = fit
        self._z = normal_score(level)
        self._floor = fit.loglik - self._z**2 / 2
        self._low, self._high = self._log_shape_limit(-1), self._log_shape_limit(1)
        self._sections: dict[float, Section] = {}
        self._edges: dict[tuple[float, int], tuple[Section, float]] = {}

    def shape_limits(self) -> Limits:
        return Limits(
            math.exp(self._low) if self._low > LOG_MIN_SHAPE else None,
            math.exp(self._high) if self._high < LOG_MAX_SHAPE else None,
        )

    def scale_limits(self) -> Limits:
        return self.life_limits(-math.expm1(-1))

    def life_limits(self, fraction: float) -> Limits:
        """Return limits on the age by which that fraction has failed."""
        log_hazard = log_hazard_of(fraction)
        return self._limits(lambda section, k: section.log_age(k, log_hazard), finite_exp)

    def reliability_limits(self, age: float) -> Limits:
        check_positive("age", age)
        return self._limits(lambda section, k: -section.log_hazard(k, age), lambda x: survival(-x))

    def _log_shape_limit(self, side: int) -> float:
        centre = side * math.log(self._fit.shape)

        def equation(x: float) -> tuple[float, float]:
            shape = math.exp(side * x)
            peak = Section(self._fit.likelihood, shape).peak()
            return peak.loglik - self._floor, side * shape * peak.score

        start = centre + min(self._z * self._fit.se_log_shape, 1)
        return side * falling_root(equation, start, centre, LOG_MAX_SHAPE if side > 0 else -LOG_MIN_SHAPE)

    def _limits(
        self, figure: Callable[[Section, float], float], convert: Callable[[float], float | None]
    ) -> Limits:
        """Find a figure's limits. It must fall as k rises, so that each extreme lies on one edge."""
        if self._low <= LOG_MIN_SHAPE or self._high >= LOG_MAX_SHAPE:
            return Limits()
        lower, upper = _extremes([figure(*self._edge(*point)) for point in _CIRCUIT]) or (
            _least(lambda angle: figure(*self._edge(angle, 1))),
            -_least(lambda angle: -figure(*self._edge(angle, -1))),
        )
        return Limits(convert(lower), convert(upper))

    def _edge(self, angle: float, side: int) -> tuple[Section, float]:
        """Return a point of the upper or lower edge in k. By angle, the edge is smooth at its ends too."""
        if (angle, side) not in self._edges:
            if angle not in self._sections:
                log_shape = self._low + (self._high - self._low) * (1 - math.cos(angle)) / 2
                self._sections[angle] = Section(self._fit.likelihood, math.exp(log_shape))
            section = self._sections[angle]
            peak = section.peak()

            def equation(distance: float) -> tuple[float, float]:
                loglik, slope, _ = section.at(peak.k + side * distance)
                return loglik - self._floor, side * slope

            start = min(math.sqrt(2 * max(0, peak.loglik - self._floor) / -peak.k_curvature), 2)
            self._edges[angle, side] = section, peak.k + side * falling_root(equation, start, low=0)
        return self._edges[angle, side]


def _extremes(values: list[float]) -> tuple[float, float] | None:
    """Find a periodic function's extremes from even samples; None unless its Fourier series has died away.

    With many failures the region is nearly an ellipse, and so a few points of it tell all.
    """
    series = np.fft.rfft(values, norm="forward")
    if not np.abs(series[-2:]).max() < _SMOOTH * abs(series[1]):
        return None
    fine = np.fft.irfft(series, _FINE, norm="forward")

    def vertex(place: int) -> float:
        before, at, after = fine.take([place - 1, place, place + 1], mode="wrap").tolist()
        bend = before - 2 * at + after
        return float(at - (after - before) ** 2 / (8 * bend) if bend else at)

    return vertex(int(fine.argmin())), vertex(int(fine.argmax()))


def _least(function: Callable[[float], float]) -> float:
    """Find the minimum on [0, π]. With late entry there can be two dips, so a scan comes first."""
    best = int(np.argmin([function(angle) for angle in _SCAN]))
    around = _SCAN[max(best - 1, 0)], _SCAN[min(best + 1, len(_SCAN) - 1)]
    return float(minimize_scalar(function, bounds=around, method="bounded", options={"xatol": 1e-6}).fun)
