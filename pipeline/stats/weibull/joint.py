"""Extend `likelihood.py` to a scale that depends on stresses, and to many data sets at once.

With a row x of the design, ln H(t) = x·γ + b ln(t / origin). The parameters are p = (γ, b). Without late
entry ℓ is concave in them, so Newton's method finds its only peak, or runs off if it has none.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from pipeline.stats.estimate import Flags, Floats
from pipeline.stats.life_data import LifeData
from pipeline.stats.weibull.likelihood import LOG_MIN_SHAPE, Spans, interval_terms

_MOST_STEPS = 80
_MOST_HALVINGS = 40
_LONGEST_STEP = 20.0
_SETTLED = 1e-14
_ROUNDING = 1e-12
_FLAT = 1e-7
_LARGEST_LOG_HAZARD = 200


class Groups(NamedTuple):
    """Units that share the span of age (start, end]. Arrays broadcast to (data sets, groups)."""

    start: Floats
    end: Floats
    units: Floats
    design: Floats
    """The design matrix, of shape (groups, coefficients). Its first column is 1."""


class Point(NamedTuple):
    """The log-likelihood ℓ and its derivatives, with a row per data set."""

    at: Floats
    loglik: Floats
    gradient: Floats
    information: Floats


@dataclass(frozen=True, eq=False)
class JointLikelihood:
    origin: float
    survived: Groups
    """The spans through which units worked."""
    between: Groups
    """The spans within which units failed."""
    exact: Groups
    """The failures at exactly `end`; `start` is 0."""

    @classmethod
    def of(cls, tests: Sequence[LifeData], design: Floats) -> Self:
        """Make one data set of tests that have a row of the design each."""
        entry, survived, age, failed, count = (
            np.concatenate([getattr(test, name) for test in tests])
            for name in ("entry", "survived", "age", "failed", "count")
        )
        rows = np.repeat(design, [test.age.size for test in tests], axis=0)

        def groups(start: Floats, end: Floats, chosen: Flags) -> Groups:
            return Groups(start[None, chosen], end[None, chosen], count[None, chosen] * 1.0, rows[chosen])

        return cls(
            float(age.max()),
            groups(entry, survived, survived > entry),
            groups(survived, age, survived < age),
            groups(0 * age, age, failed & (survived == age)),
        )

    @cached_property
    def _spans(self) -> list[Spans]:
        return [
            Spans(g.start, g.end, g.units, self.origin) for g in (self.survived, self.between, self.exact)
        ]

    def start(self, shape: float = 1.0) -> Floats:
        """Return roughly the best law of that shape with no effect of stress."""
        kinds = (self.survived, self.between)
        time = sum((g.units * (g.end / self.origin) ** shape).sum(axis=1) for g in kinds)
        failures = self.between.units.sum(axis=1) + self.exact.units.sum(axis=1)
        level = np.log(np.maximum(failures, 1) / np.maximum(time, 1e-100))
        at = np.zeros((level.size, self.survived.design.shape[1] + 1))
        at[:, 0], at[:, -1] = level, shape
        return at

    def point(self, at: Floats) -> Point:
        shape, exact = at[:, -1:], self.exact
        d = exact.units.sum(axis=1)
        loglik = d * np.log(at[:, -1]) - (exact.units * np.log(exact.end)).sum(axis=1)
        gradient, information = np.zeros(at.shape), np.zeros((*at.shape, at.shape[1]))
        gradient[:, -1], information[:, -1, -1] = d / at[:, -1], d / at[:, -1] ** 2
        kinds = (self.survived, _survival_terms), (self.between, interval_terms), (exact, _exact_terms)
        for (groups, terms), spans in zip(kinds, self._spans, strict=True):
            if not groups.end.size:
                continue
            share, rise, bend = spans.factors(shape)
            log_hazard = at[:, :-1] @ groups.design.T + shape * spans.u + np.log(share)
            value, slope, curve = terms(log_hazard) * groups.units
            design = np.broadcast_to(groups.design, (at.shape[0], *groups.design.shape))
            change = np.concatenate([design, (rise / share)[..., None]], axis=2)
            loglik = loglik + value.sum(axis=1)
            gradient += (slope[:, None] @ change)[:, 0]
            information -= (change * curve[..., None]).swapaxes(1, 2) @ change
            information[:, -1, -1] -= (slope * (bend / share - (rise / share) ** 2)).sum(axis=1)
        return Point(at, loglik, gradient, information)

    def climb(self, start: Floats, free: Floats | None = None) -> tuple[Point, Flags]:
        """Find the peaks, and which of them exist. The parameters move only along the columns of `free`."""
        free = np.eye(start.shape[1]) if free is None else free
        point, is_moving = self.point(start), np.ones(len(start), dtype=bool)
        is_peak = ~is_moving
        for _ in range(_MOST_STEPS):
            bends, axes = np.linalg.eigh(free.T @ point.information @ free)
            axes, flat = free @ axes, _FLAT + _ROUNDING * bends[:, -1]
            slopes = (point.gradient[:, None] @ axes)[:, 0]
            lengths = slopes / np.maximum(np.abs(bends), _SETTLED * np.maximum(1, bends[:, -1:]))
            is_settled = (slopes * lengths).sum(axis=1) < _SETTLED
            is_peak |= is_moving & is_settled & (bends[:, 0] > flat)
            step = (axes @ lengths[..., None])[..., 0] * is_moving[:, None]
            point = self._stepped(point, step)
            is_moving &= ~is_settled & (np.log(point.at[:, -1]) > LOG_MIN_SHAPE)
            if not is_moving.any():
                break
        return point, is_peak

    def _stepped(self, point: Point, step: Floats) -> Point:
        """Take as much of each step as keeps the shape positive and does not lower ℓ."""
        excess = np.maximum(np.abs(step).max(axis=1) / _LONGEST_STEP, -step[:, -1] / (0.75 * point.at[:, -1]))
        step = step / np.maximum(1, excess)[:, None]
        floor = point.loglik - _ROUNDING * (1 + np.abs(point.loglik))
        for _ in range(_MOST_HALVINGS):
            tried = self.point(point.at + step)
            if not (is_worse := tried.loglik < floor).any():
                break
            step[is_worse] /= 2
        return tried


def _survival_terms(log_hazard: Floats) -> Floats:
    return np.stack([-np.exp(np.minimum(log_hazard, _LARGEST_LOG_HAZARD))] * 3)


def _exact_terms(log_hazard: Floats) -> Floats:
    return np.stack([log_hazard, np.ones_like(log_hazard), np.zeros_like(log_hazard)])
