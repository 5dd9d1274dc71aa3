"""Explain each fleet's records, and estimate quantities with limits that allow for rival explanations."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np
from scipy.special import chdtrc

from pipeline.stats.estimate import Floats, normal_score
from pipeline.stats.records import screens
from pipeline.stats.records.fit import Fit, fit_terms
from pipeline.stats.records.fleet import Fleet
from pipeline.stats.records.gaps import Gap
from pipeline.stats.records.logs import Centres
from pipeline.stats.records.process import Process
from pipeline.stats.records.search import LEAST_GAIN_A_CLAIM, Choice, choose_terms
from pipeline.stats.records.tally import Tally
from pipeline.stats.records.terms import Terms

_Key = TypeVar("_Key")

_EARLY_SALES_DAYS, _LATE_LOG_PENALTY = 180, 11
_DOUBTFUL_BEND, _SUDDEN = 20, 1.25


class Estimate(NamedTuple):
    value: Floats
    lower: Floats
    upper: Floats


@dataclass(frozen=True, eq=False)
class RecordModel:
    """The terms that were chosen for a fleet. It is fitted to all months when a figure is first asked for."""

    tally: Tally
    choice: Choice

    @property
    def terms(self) -> Terms:
        return self.choice.best.terms

    @property
    def is_plain(self) -> bool:
        """Tell whether there is nothing to allow for, so that the classical figures stand."""
        has_terms = self.terms.but(hand_over=False) != Terms()
        return not (has_terms or self.tally.gaps(self.terms) or self.tally.fleet.stated.median_use_years)

    @cached_property
    def fit(self) -> Fit:
        return self.refit(self.terms)

    def refit(self, terms: Terms, before: int | None = None) -> Fit:
        before = self.tally.fleet.months if before is None else before
        return fit_terms(self.tally, terms, before, self.choice.best.start)

    @cached_property
    def explanations(self) -> list[tuple[Fit, float]]:
        """Return the chosen fit and its rivals, each with its deficit in twice the log-likelihood."""
        months = self.tally.fleet.months
        rivals = [
            (fit_terms(self.tally, terms, months, start), gap) for terms, start, gap in self.choice.rivals
        ]
        if self.terms.is_mixed:
            # Several laws can pass a sudden rise off as steep wear-out, so the fit without it is a rival.
            earlier, ages = self.refit(self.terms, self.tally.held_out_from), np.array([months + 1.0])
            now, then = (fit.process.hazards(ages)[0].sum() for fit in (self.fit, earlier))
            rivals += [(earlier, 0.0)] * bool(now > _SUDDEN * then)
        return [(self.fit, 0.0), *rivals]

    @cached_property
    def dispersion(self) -> float:
        return max(screens.dispersion(self.fit.by_cohort), screens.dispersion(self.fit.by_month))

    def estimate(self, quantity: Callable[[Process], Floats], level: float) -> Estimate:
        """Estimate a positive quantity, with two-sided limits that are symmetric in its logarithm.

        They widen to hold each rival's own, taken at the level that its deficit leaves, as a profile
        likelihood's would. They always hold its estimate.
        """
        values, lower, upper = [], [], []
        for fit, deficit in self.explanations:
            sets, room = quantity(fit.process), max(normal_score(level) ** 2 - deficit, 0)
            reach = np.exp(np.minimum(fit.log_error(sets) * math.sqrt(room * self.dispersion), 30))
            values.append(sets[0])
            lower.append(sets[0] / reach)
            upper.append(sets[0] * reach)
        return Estimate(values[0], np.min(lower, axis=0), np.max(upper, axis=0))

    def hazard(self, ages: Floats, level: float) -> Estimate:
        """Estimate the cumulative hazard of what is sold now, at ages in months."""
        return self.estimate(lambda process: process.hazards(ages).sum(axis=1), level)

    @cached_property
    def is_in_doubt(self) -> bool:
        """Tell whether the claims by age still depart from the fit, by more than a trifle."""
        least = max(_DOUBTFUL_BEND, 2 * LEAST_GAIN_A_CLAIM * self.fit.cells.claims.sum())
        return bool(screens.bend(self.fit) > least)


def explain(fleet: Fleet, centres: Centres, first_record: float, more: tuple[Gap, ...] = ()) -> RecordModel:
    """Find the flaws of one fleet's records. `first_record` is the day of its first visit of any kind."""
    tally = Tally(fleet, centres.log_of(fleet, more), first_record)
    # A fresh tally holds no cells, so that the many models without a flaw take little memory.
    return RecordModel(replace(tally), choose_terms(tally))


def with_late_log(models: Mapping[_Key, RecordModel], centres: Centres) -> dict[_Key, RecordModel]:
    """Explain anew the fleets that were sold long before the home's first record, if the log began then.

    Their evidence is pooled, so that a fleet with few failures is corrected along with the others.
    """
    start, gains = centres.first_record, {}
    gap = Gap(None, -np.inf, start - 1)
    for key, model in models.items():
        fleet = model.tally.fleet
        is_open = fleet.stated.log_start is None and gap.kind not in fleet.stated.corrections_off
        if is_open and start - fleet.month_starts[0] > _EARLY_SALES_DAYS:
            begun = replace(model, tally=replace(model.tally, first_record=start))
            fits = (begun.refit(model.terms.but(late_start=is_late)) for is_late in (True, False))
            gains[key] = 2 * (next(fits).loglik - next(fits).loglik) / model.tally.batch_size
    if (gain := sum(gains.values())) <= _LATE_LOG_PENALTY:
        return dict(models)
    more = (replace(gap, p_value=float(chdtrc(2, gain))),)
    return {
        key: explain(model.tally.fleet, centres, model.tally.first_record, more) if key in gains else model
        for key, model in models.items()
    }
