"""Compute the claims that a set of terms and parameters leads one to expect.

Every array has a first axis for several sets of parameters, so that one pass gives the derivatives too.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import expit, gammainc

from pipeline.stats.estimate import Counts, Floats
from pipeline.stats.records.cells import Cells
from pipeline.stats.records.fleet import MONTH_DAYS, MONTHS_AHEAD
from pipeline.stats.records.tally import Tally
from pipeline.stats.records.terms import RUSH_MONTHS, Terms

RETIREMENT_SHAPE = 2
TINY = 1e-12
_LARGEST_LOG_HAZARD = 6
_STRAY_SHARE, _STRAY_MONTHS = 0.002, 12


@dataclass(frozen=True, eq=False)
class Process:
    tally: Tally
    terms: Terms
    values: Mapping[str, Floats]
    """Each parameter's values, as a column."""

    def hazards(self, ages: Floats) -> Floats:
        """Return the latest generation's cumulative hazard by [set, law, age]."""
        log_ages, values, laws = np.log(np.maximum(ages, 1e-300)), self.values, []
        relative = log_ages - math.log(self.tally.typical_age)
        for law in range(self.tally.causes if self.terms.by_module else 1):
            hazard = _power(values[f"level {law}"] + np.exp(values[f"shape {law}"]) * relative)
            if self.terms.spread:
                hazard = np.log1p(np.exp(values["spread"]) * hazard) * np.exp(-values["spread"])
            if law in self.terms.weak:
                own = _power(np.exp(values[f"weak shape {law}"]) * (log_ages - values[f"weak scale {law}"]))
                hazard -= np.log1p(expit(values[f"weak {law}"]) * np.expm1(-own))
                hazard += _power(values[f"random {law}"] + relative)
            laws.append(hazard)
        return np.stack(laws, axis=1)

    @cached_property
    def generations(self) -> Floats:
        """Return each generation's hazard over the latest one's, by [set, generation]."""
        steps = [self.values[f"change {month}"] for month in self.terms.changes]
        steps.append(np.zeros_like(self.values["coverage"]))
        return np.asarray(np.exp(-np.hstack(steps)[:, ::-1].cumsum(axis=1)[:, ::-1]))

    @cached_property
    def ages(self) -> Floats:
        """Return the edges of the months of age."""
        return np.arange(self.tally.fleet.months + MONTHS_AHEAD + 1.0)

    @cached_property
    def _half_steps(self) -> Floats:
        return np.maximum(np.diff(self.hazards(np.arange(0, self.ages[-1] + 0.5, 0.5))), TINY)

    @cached_property
    def law_steps(self) -> Floats:
        """Return the latest generation's hazard by [set, law, month of age]."""
        return np.asarray(self._half_steps[..., ::2] + self._half_steps[..., 1::2])

    @cached_property
    def tilt(self) -> Floats:
        """Return the hazard's slope within each month of age, over its mean, by [set, month of age]."""
        return np.asarray(8 * self._half_steps[..., 1::2].sum(axis=1) / self.law_steps.sum(axis=1) - 4)

    @cached_property
    def true_hazard(self) -> Floats:
        """Return the hazard of a unit in use by [set, generation, month of age]."""
        return np.asarray(self.generations[:, :, None] * self.law_steps.sum(axis=1, keepdims=True))

    @cached_property
    def reported(self) -> Floats:
        """Return the share of failures that is reported, by [set, month of age]. It may fade by degrees."""
        shares = np.ones((len(self.generations), self.ages.size - 1))
        for edge in self.terms.silence:
            fade, after = np.exp(self.values[f"fade {edge}"]), self.ages[: max(1, self.ages.size - edge)]
            unfaded = -np.diff(fade * np.exp(-after / fade))
            shares[:, edge:] *= unfaded + (1 - unfaded) * expit(self.values[f"reported {edge}"])
        return shares

    @cached_property
    def in_use(self) -> Floats:
        """Return the share of the units that has not left use unreported, by month of age."""
        years = self.tally.fleet.stated.median_use_years or np.inf
        return np.asarray(0.5 ** (((self.ages[1:] - 0.5) / (12 * years)) ** RETIREMENT_SHAPE))

    @cached_property
    def logged_hazard(self) -> Floats:
        """Return the hazard of a claim among units with none yet, which include those that failed unseen."""
        true = self.true_hazard
        if not self.terms.silence and not self.terms.rush and self.in_use[-1] == 1:
            return true
        working = np.exp(-true.cumsum(axis=2))
        failing = -np.expm1(-true) * np.exp(true - true.cumsum(axis=2))
        logged = failing * (self.reported * self.in_use)[:, None]
        if self.terms.rush:
            first = self.tally.fleet.stated.warranty_months - RUSH_MONTHS
            held, last = logged[..., :first] * expit(self.values["held"])[..., None], self.values["held last"]
            logged[..., :first] -= held
            logged[..., first : first + RUSH_MONTHS] += (
                held.sum(axis=2, keepdims=True) * expit(np.hstack([-last, last]))[:, None]
            )
        return np.asarray(np.log1p(logged / np.maximum(working + (failing - logged).cumsum(axis=2), TINY)))

    @cached_property
    def waits(self) -> Floats:
        """Return by [set, months] the chance that a unit enters service so many months after its sale's."""
        mean, shape = np.exp(self.values["shelf"]), np.exp(self.values["shelf shape"])
        edges = np.append(0, self.ages)
        scaled = edges * shape / mean
        chances = np.diff(edges * gammainc(shape, scaled) - mean * gammainc(shape + 1, scaled), 2).clip(0)
        # A few mistyped purchase dates must not decide the fit.
        strays = -np.diff(np.exp(-edges[1:] / _STRAY_MONTHS))
        return np.asarray((1 - _STRAY_SHARE) * chances + _STRAY_SHARE * strays)

    @cached_property
    def entering(self) -> Floats:
        """Return the units that enter service after their time on the shelf, by [set, month]."""
        shipments = self.tally.shipments
        return np.array([np.convolve(shipments, waits)[: waits.size] for waits in self.waits])

    @cached_property
    def season(self) -> Floats:
        """Return the factor of each month of the year, by [set, month]. Their mean is 1."""
        if not self.terms.season:
            return np.ones((len(self.generations), 12))
        factors = np.exp(np.hstack([self.values[f"season {month}"] for month in range(12)]))
        return np.asarray(factors / factors.mean(axis=1, keepdims=True))

    @cached_property
    def calendar(self) -> Floats:
        """Return by [set, month] the factor of the month's length, its season, a step and a rise."""
        fleet = self.tally.fleet
        factors = self.season[:, fleet.month_of_year[:-1]] * np.diff(fleet.month_starts) / MONTH_DAYS
        if self.terms.step is not None:
            factors[:, self.terms.step :] *= np.exp(self.values["step"])
            factors /= np.exp(self.values["step"].clip(0))
        if self.terms.rise is not None:
            factors[:, self.terms.rise :] *= np.exp(self.values["rise"])
        return np.asarray(factors)

    @cached_property
    def covered(self) -> Floats:
        """Return the share of the fleet that the records cover, by [set, month]."""
        coverage = self.tally.coverage(self.terms)
        missing = (1 - coverage.by_month) * np.exp(coverage.error * self.values["coverage"])
        return np.asarray(coverage.by_month / (coverage.by_month + missing))

    def exposure(self, cells: Cells) -> Floats:
        return cells.exposure_of(self.entering) if self.terms.shelf else cells.exposure

    def in_service(self, cells: Cells) -> Floats:
        """Return the months that units spent in use in these cells, logged or not, by [set, cell]."""
        lengths = np.diff(self.tally.fleet.month_starts) / MONTH_DAYS
        time = self.exposure(cells) * lengths[cells.month] * self.in_use[cells.age]
        return np.broadcast_to(time, (len(self.generations), cells.age.size))

    def look_up(self, table: Floats, cohort: Counts, age: Counts) -> Floats:
        """Return by [set, cell] the entries of a table by [set, generation, month of age]."""
        entries, middles = table[:, -1].take(age, axis=1), self.ages + 0.5
        for index, month in reversed(list(enumerate(self.terms.changes))):
            # Old stock is sold off beside the new design, which so takes over by degrees.
            since = middles - month - self.values[f"delay {month}"]
            is_old = expit(-since * np.exp(-self.values[f"phase {month}"])).take(cohort, axis=1)
            entries += is_old * (table[:, index].take(age, axis=1) - entries)
        return entries

    def claim_hazard(self, cells: Cells) -> Floats:
        """Return the hazard of a claim by [set, cell], in an average month that the records cover."""
        hazard = self.tilt.take(cells.age, axis=1) * cells.offset + 1
        hazard *= self.look_up(self.logged_hazard, cells.cohort, cells.age)
        return np.asarray(hazard)

    def claims(self, cells: Cells) -> Floats:
        """Return the claims expected in cells up to the cut-off, by [set, cell]."""
        means = self.claim_hazard(cells)
        means *= (self.calendar[:, : self.covered.shape[1]] * self.covered).take(cells.month, axis=1)
        means *= self.exposure(cells)
        return means


def _power(log_hazard: Floats) -> Floats:
    """Return e to that power, which grows only slowly once every unit must have failed."""
    beyond = np.maximum(log_hazard - _LARGEST_LOG_HAZARD, 0)
    return np.asarray(np.exp(log_hazard - beyond) * (1 + beyond))
