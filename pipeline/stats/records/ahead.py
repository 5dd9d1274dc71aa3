"""Forecast the claims of the coming months from a model of the records."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from scipy.special import ndtri

from pipeline.stats.counts import binomial_draws
from pipeline.stats.estimate import Counts, Floats, normal_score
from pipeline.stats.forecast import Forecast
from pipeline.stats.records.fit import sums
from pipeline.stats.records.fleet import MONTHS_AHEAD
from pipeline.stats.records.model import RecordModel
from pipeline.stats.records.process import Process
from pipeline.stats.records.search import Candidate

_LAWS = 233
_SCORES = ndtri((np.arange(_LAWS) + 0.5) / _LAWS)


@dataclass(frozen=True, eq=False)
class Ahead:
    """The first failures that will reach a centre, of all units sold so far and as if no centre had a gap."""

    model: RecordModel
    level: float

    def forecast(self, *, by_month: bool = False, in_warranty: bool = False) -> Forecast:
        """Forecast each of the 12 months after the cut-off's, or all of them together."""
        if by_month:
            return self._forecast(
                lambda process: self._table(process)[:, 1:, : self._ages(in_warranty)].sum(2)
            )
        return self._forecast(lambda process: self._by_age(process, in_warranty).sum(1, keepdims=True))

    def by_module(self, laws: Counts, failures: Counts, *, in_warranty: bool = False) -> Forecast:
        """Forecast each module's total, as its share so far of the failures under its law in `laws`."""
        laws = laws * self.model.terms.by_module
        alike = np.bincount(laws, failures)[laws]

        def totals(process: Process) -> Floats:
            steps = process.law_steps[..., : self._ages(in_warranty)]
            shares = steps / steps.sum(axis=1, keepdims=True)
            by_law = (shares * self._by_age(process, in_warranty)[:, None]).sum(axis=2)
            if process.terms.by_module and self.model.terms.by_module:
                return np.asarray(by_law[:, laws] * failures / alike)
            return np.asarray(by_law.sum(axis=1, keepdims=True) * failures / failures.sum())

        return self._forecast(totals, 1 / failures - 1 / alike)

    @property
    def rest_of_month(self) -> float:
        return float(self._table(self.model.fit.process)[0, 0].sum())

    @property
    def unreported(self) -> float:
        """Return the first failures of the 12 months that will reach no centre."""
        process = self.model.fit.process
        return float(self._by_age(process, False)[0] @ (1 / process.reported[0] - 1))

    def if_rise_lasts(self, months: int) -> "Ahead":
        """Return the forecast in which failures go on coming as they did in that many latest months."""
        choice, first = self.model.choice, self.model.tally.fleet.months - months
        best, *rivals = (
            Candidate(each.terms.but(rise=first), *each[1:]) for each in (choice.best, *choice.rivals)
        )
        return Ahead(replace(self.model, choice=replace(choice, best=best, rivals=tuple(rivals))), self.level)

    def _ages(self, in_warranty: bool) -> int | None:
        return self.model.tally.fleet.stated.warranty_months if in_warranty else None

    def _by_age(self, process: Process, in_warranty: bool) -> Floats:
        return np.asarray(self._table(process)[:, 1:, : self._ages(in_warranty)].sum(axis=1))

    @cached_property
    def _table(self) -> Callable[[Process], Floats]:
        return cache(_claims_ahead)

    def _forecast(self, quantity: Callable[[Process], Floats], variance: Floats | float = 0) -> Forecast:
        """Add chance to the limits of the expected numbers, by drawing futures as one law's forecast does."""
        expected, lower, upper = (
            np.maximum(each, 1e-300) for each in self.model.estimate(quantity, self.level)
        )
        down, up = (
            np.sqrt((np.log(limit / expected) / normal_score(self.level)) ** 2 + variance)[:, None]
            for limit in (lower, upper)
        )
        means = expected[:, None] * np.exp(_SCORES * np.where(_SCORES < 0, down, up))
        units = max(1.0, round(self.model.tally.fleet.units.sum()))
        futures = binomial_draws(np.full(means.shape, units), np.minimum(means / units, 1))
        return Forecast.of(np.where(expected > 1e-9, expected, 0), futures, self.level)


def _claims_ahead(process: Process) -> Floats:
    """Return the claims by [set, month from the cut-off's, month of age]."""
    fleet, cells, hazard = process.tally.fleet, process.tally.cells_ahead, process.logged_hazard

    def cumulative(ages: Floats) -> Floats:
        whole = ages.astype(np.int64)
        after, step = (process.look_up(each, cells.cohort, whole) for each in (hazard.cumsum(axis=2), hazard))
        return np.asarray(after - step * (whole + 1 - ages))

    then, now = cells.age + 0.5 + cells.offset, fleet.end - cells.cohort - 0.5
    rise = np.exp(process.values.get("rise", 0))
    meanwhile = rise * np.maximum(cumulative(then) - cumulative(now.clip(0)), 0)
    claims = process.claim_hazard(cells) * process.calendar[:, cells.month]
    claims *= process.exposure(cells) * np.exp(-meanwhile)
    ages = hazard.shape[2]
    places = (cells.month - fleet.months + 1) * ages + cells.age
    return sums(claims, places, (MONTHS_AHEAD + 1) * ages).reshape(len(claims), -1, ages)
