"""Simulate fleets of a known Weibull law, as the warehouse would record them. Ages are in days."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from pipeline.stats.estimate import Counts, Floats
from pipeline.stats.life_data import LifeData

MONTH = 30
SHAPES = (0.6, 1.0, 1.5, 3.0)
GROWTHS = (0.0, 0.08)
"""The monthly rates at which sales grow."""

_DEAD_ON_ARRIVAL = 0.5


@dataclass(frozen=True)
class Plan:
    """Units are sold by the month up to day 0, and all dated to their month's middle."""

    shape: float
    sold: Counts
    age: Floats
    """The age of each month's units on day 0."""
    rate: float = 1
    """H(t) = rate × t^shape."""

    @classmethod
    def of(cls, shape: float, growth: float, months: int, units: int) -> Self:
        weights = (1 + growth) ** np.arange(months)
        sold = np.ceil(units * weights / weights.sum()).astype(np.int64)
        return cls(shape, sold, MONTH * (np.arange(months)[::-1] + 0.5))

    def expecting(self, failures: float, start: float = -np.inf, end: float = 0) -> Self:
        """Return this plan with the rate that gives so many failures between these days."""
        first, last = (np.maximum(self.age + day, 0) ** self.shape for day in (start, end))
        rate = failures / (self.sold @ (last - first))
        for _ in range(5):
            rate *= failures / (self.sold @ (np.exp(-rate * first) - np.exp(-rate * last)))
        return type(self)(self.shape, self.sold, self.age, float(rate))

    def hazard(self, age: Floats | float) -> Floats:
        return np.asarray(self.rate * np.maximum(age, 0) ** self.shape)

    def draw(
        self, random: np.random.Generator, until: int = 0, surge: float = 1, frailty: Floats | float = 1
    ) -> "Fleet":
        """Draw a fleet. `surge` scales the last month's hazard, and `frailty` each sales month's."""
        calm = self.hazard(self.age - MONTH)
        most = frailty * (calm + surge * (self.hazard(self.age + until) - calm))
        cohort = np.repeat(np.arange(self.sold.size), random.binomial(self.sold, -np.expm1(-most)))
        hazard = -np.log1p(random.random(cohort.size) * np.expm1(-most[cohort]))
        hazard /= np.broadcast_to(frailty, most.shape)[cohort]
        hazard -= np.maximum(hazard - calm[cohort], 0) * (1 - 1 / surge)
        age = np.maximum(np.round((hazard / self.rate) ** (1 / self.shape)), _DEAD_ON_ARRIVAL)
        return Fleet(self, cohort, age, np.floor(age) - self.age[cohort])


@dataclass(frozen=True)
class Fleet:
    """A simulated fleet, whose arrays have an element for each failure."""

    plan: Plan
    cohort: Counts
    age: Floats
    day: Floats

    def working(self, day: int) -> Counts:
        return self.plan.sold - np.bincount(self.cohort[self.day <= day], minlength=self.plan.sold.size)

    def groups(self, end: int = 0, start: float = -np.inf) -> tuple[Floats, Floats, Floats, Counts, Counts]:
        """Return the entry, age, outcome, count and cohort of what was watched between these days."""
        seen = (start < self.day) & (self.day <= end)
        sold = np.flatnonzero(self.plan.age + end > 0)
        cohort = np.append(self.cohort[seen], sold)
        count = np.append(np.ones(seen.sum(), dtype=np.int64), self.working(end)[sold])
        age = np.append(self.age[seen], self.plan.age[sold] + end)
        failed = np.append(np.ones(seen.sum()), np.zeros(sold.size))
        return np.maximum(self.plan.age[cohort] + start, 0), age, failed, count, cohort

    def life(self, end: int = 0, start: float = -np.inf) -> LifeData:
        entry, age, failed, count, _ = self.groups(end, start)
        return LifeData.of(age, failed, count, entry)
