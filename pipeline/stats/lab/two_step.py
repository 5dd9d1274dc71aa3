"""Fit each test's ln(mean life) by least squares, and measure how much each test adds to the fit."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from pipeline.common.remarks import Remark
from pipeline.stats.estimate import Floats, NoEstimate, tail
from pipeline.stats.lab.stresses import Design, Stress, separates

FEW_LIVES = NoEstimate.because(
    "few_lives", "too few tests have a mean life to show the effect of each stress"
)

DROP = Remark("drop", "it adds least, and the fit holds without it; it may be dropped")
KEEP = Remark("keep", "keep it; another test adds less")
KEEP_NEEDED = Remark("keep_needed", "keep it; without it the law can't be fitted and checked")
KEEP_NO_LIFE = Remark("keep_no_life", "keep it; it has no mean life yet")
KEEP_NO_USE = Remark(
    "keep_no_use", "keep it; it adds least, but life in use is not known, so the loss can't be judged"
)
KEEP_POOR_FIT = Remark(
    "keep_poor_fit", "keep it; it adds least, but r² with or without it is below the limit"
)
KEEP_MOVES_LIFE = Remark(
    "keep_moves_life", "keep it; it adds least, but without it life in use moves by more than the limit"
)

_ROUNDING = 1e-20


@dataclass(frozen=True, eq=False)
class TwoStep:
    design: Design
    lives: Mapping[Stress, float]
    coefficients: Floats

    def log_life(self, stress: Stress) -> float:
        return float(self.design.row(stress) @ self.coefficients)

    def squared_error(self, lives: Mapping[Stress, float]) -> float:
        return sum((math.log(life) - self.log_life(stress)) ** 2 for stress, life in lives.items())

    @property
    def spare(self) -> int:
        """Return the degrees of freedom."""
        return len(self.lives) - self.coefficients.size

    @property
    def r_squared(self) -> float | None:
        """Return r², or None where the line passes through every point of necessity."""
        total = float(np.log(list(self.lives.values())).var()) * len(self.lives)
        return (
            max(0.0, 1 - self.squared_error(self.lives) / total) if self.spare and total > _ROUNDING else None
        )

    def margin(self, row: Floats, level: float) -> float | None:
        """Return half the width of Student's interval for row · coefficients."""
        if not self.spare:
            return None
        rows = np.array([self.design.row(stress) for stress in self.lives])
        variance = self.squared_error(self.lives) / self.spare * row @ np.linalg.solve(rows.T @ rows, row)
        return -float(stdtrit(self.spare, tail(level))) * math.sqrt(variance)


@dataclass(frozen=True)
class Informativeness:
    advice: str
    delta: float | None = None
    """The informativeness δ = |E − E_j| / E_j, where E_j is the squared error without the test."""
    r_squared_without: float | None = None
    use_life_change: float | None = None
    """Life in use without the test, over that with it, less 1."""


def two_step(design: Design, lives: Mapping[Stress, float]) -> TwoStep | NoEstimate:
    if not separates(design, list(lives)):
        return FEW_LIVES
    rows = np.array([design.row(stress) for stress in lives])
    return TwoStep(design, lives, np.linalg.lstsq(rows, np.log(list(lives.values())))[0])


def informativeness(
    fit: TwoStep, use: Stress | None, least_r_squared: float, most_life_change: float
) -> dict[Stress, Informativeness]:
    """Advise on every test of the design. At most one, that with the least δ, may be dropped."""
    error, figures = fit.squared_error(fit.lives), {}
    for stress in fit.lives:
        rest = two_step(fit.design, {other: life for other, life in fit.lives.items() if other != stress})
        if isinstance(rest, TwoStep):
            error_without = rest.squared_error(fit.lives)
            delta = abs(error - error_without) / error_without if error_without > _ROUNDING else 0.0
            change = math.expm1(min(rest.log_life(use) - fit.log_life(use), 600)) if use else None
            figures[stress] = delta, rest.r_squared, change

    def judged(stress: Stress) -> Informativeness:
        if stress not in figures:
            return Informativeness(KEEP_NEEDED if stress in fit.lives else KEEP_NO_LIFE)
        _, r_squared, change = figures[stress]
        if r_squared is None:
            advice = KEEP_NEEDED
        elif stress != min(figures, key=lambda other: figures[other][0]):
            advice = KEEP
        elif change is None:
            advice = KEEP_NO_USE
        elif min(r_squared, fit.r_squared or 0) < least_r_squared:
            advice = KEEP_POOR_FIT
        else:
            advice = DROP if abs(change) <= most_life_change else KEEP_MOVES_LIFE
        return Informativeness(advice, *figures[stress])

    return {stress: judged(stress) for stress in fit.design.tested}
