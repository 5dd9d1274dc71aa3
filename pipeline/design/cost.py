"""Find the cheapest way to do a task: a few reliable sets, or many plain ones."""

import math
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field
from scipy.optimize import brentq

from pipeline.config.section import Section
from pipeline.design.values import Positive


class Cost(Section):
    """The `[cost]` table, with the `target` W, `success` W₀, `exponent` a and `base_cost` C₀.

    A set of reliability P does the task with probability P W₀, and costs C₀ (1 − P)^−a.
    """

    target: Annotated[float, Field(ge=0.001, lt=1)]
    success: Annotated[float, Field(ge=0.001, le=1)]
    exponent: Annotated[float, Field(ge=0.05, le=10)]
    base_cost: Positive = 1.0


@dataclass(frozen=True)
class Purchase:
    reliability: float
    sets: float
    cost: float


@dataclass(frozen=True)
class Cheapest:
    ideal: Purchase
    """The cheapest purchase if sets came in fractions."""
    whole: Purchase


def cheapest(cost: Cost) -> Cheapest:
    """Solve W₀/a + (1 − P W₀) ln(1 − P W₀) / (1 − P) = 0 for P, and buy N = ln(1 − W) / ln(1 − P W₀) sets.

    A whole N needs P = (1 − (1 − W)^(1/N)) / W₀. The cost has one minimum, so try the two nearest.
    """

    def slope(p: float) -> float:
        return cost.success / cost.exponent + (1 - p * cost.success) * math.log1p(-p * cost.success) / (1 - p)

    log_miss = math.log1p(-cost.target)
    best = float(brentq(slope, 0, 1 - 1e-15, xtol=1e-15))
    ideal = _purchase(cost, best)
    neighbours = {max(1, math.floor(ideal.sets)), math.ceil(ideal.sets)}
    needs = {sets: -math.expm1(log_miss / sets) / cost.success for sets in sorted(neighbours)}
    options = [_purchase(cost, reliability, sets) for sets, reliability in needs.items() if reliability < 1]
    return Cheapest(ideal, min(options, key=lambda option: option.cost))


def cost_curve(cost: Cost, points: int) -> list[Purchase]:
    """Return the purchases at evenly spaced reliabilities in (0, 1), as if sets came in fractions."""
    return [_purchase(cost, step / (points + 1)) for step in range(1, points + 1)]


def _purchase(cost: Cost, reliability: float, sets: float | None = None) -> Purchase:
    sets = sets or math.log1p(-cost.target) / math.log1p(-reliability * cost.success)
    return Purchase(reliability, sets, sets * cost.base_cost * math.pow(1 - reliability, -cost.exponent))
