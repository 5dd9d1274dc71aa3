"""Explain each fleet's records, and estimate quantities with limits that allow for rival explanations."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc, expit

from pipeline.stats.estimate import Floats, normal_score
from pipeline.stats.records import screens
from pipeline.stats.records.fit import Fit, fit_terms
from pipeline.stats.records.fleet import Fleet
from pipeline.stats.records.gaps import Gap
from pipeline.stats.records.logs import Centres
from pipeline.stats.records.process import Process
from pipeline.stats.records.review import reviewed
from pipeline.stats.records.search import LEAST_GAIN_A_CLAIM, Candidate, Choice, choose_terms
from pipeline.stats.records.tally import Tally
from pipeline.stats.records.terms import RETIREMENT, Terms

_EARLY_SALES_DAYS, _LATE_LOG_PENALTY = 180, 11
_LEAST_USUAL_SHARE = 0.02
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
        has_terms = self.terms.but(hand_over=()) != Terms()
        return not (has_terms or self.tally.gaps(self.terms) or self.tally.fleet.stated.median_use_years)

    @cached_property
    def fit(self) -> Fit:
        return self.refit(self.terms)

    def without(self, kinds: Collection[str]) -> "RecordModel":
        """Switch off the corrections for these kinds of flaw.

        No other term is sought in their place, since it would name a flaw that is not there.
        """
        if not kinds:
            return self
        tally, choice, stated = self.tally, self.choice, self.tally.fleet.stated
        stated = replace(stated, shelf_months=0) if "shelf_time" in kinds else stated
        stated = replace(stated, median_use_years=None) if RETIREMENT in kinds else stated
        log = replace(tally.log, gaps=tuple(gap for gap in tally.log.gaps if gap.kind not in kinds))
        best, *rivals = (
            Candidate(terms.without(kinds), {} if "mixed_causes" in kinds else start, deficit)
            for terms, start, deficit in (choice.best, *choice.rivals)
        )
        tally = replace(tally, fleet=replace(tally.fleet, stated=stated), log=log)
        return RecordModel(tally, replace(choice, best=best, rivals=tuple(rivals)))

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
    return RecordModel(replace(tally), reviewed(tally, choose_terms(tally)))


def usual_shares(models: Iterable[RecordModel]) -> dict[int, float]:
    """Return by length of warranty the median share reported after it, of the fleets that fall silent."""
    shares = defaultdict(list)
    for model in models:
        if ("silence", warranty := model.tally.fleet.stated.warranty_months) in model.choice.gains:
            shares[warranty].append(expit(model.choice.best.start[f"reported {warranty}"]))
    return {warranty: max(float(np.median(own)), _LEAST_USUAL_SHARE) for warranty, own in shares.items()}


def late_log_gain(model: RecordModel, centres: Centres) -> float | None:
    """Return twice the gain in log-likelihood if the log began only with the home's first record.

    It is None unless the fleet was sold long before that, and no setting states the start.
    """
    tally, fleet = model.tally, model.tally.fleet
    if fleet.stated.log_start is not None or centres.first_record - fleet.first_sale <= _EARLY_SALES_DAYS:
        return None
    begun = replace(model, tally=replace(tally, first_record=centres.first_record))
    late, early = (begun.refit(model.terms.but(late_start=is_late)).loglik for is_late in (True, False))
    return 2 * (late - early) / tally.batch_size


def late_log(gains: Iterable[float], centres: Centres) -> tuple[Gap, ...]:
    """Return the gap before the home's first record, if the fleets together show it.

    Pooled, their evidence corrects a fleet with few failures along with the others.
    """
    if (gain := sum(gains)) <= _LATE_LOG_PENALTY:
        return ()
    return (Gap(None, -np.inf, centres.first_record - 1, float(chdtrc(2, gain))),)
