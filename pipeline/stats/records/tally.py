"""Prepare a fleet for fitting: the dates to go by, the cells that can be used, and what the log covers."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipeline.stats.estimate import Counts, Flags, Floats
from pipeline.stats.records.cells import Cells, ages_of, cells_of
from pipeline.stats.records.coverage import Coverage, Log, coverage_of
from pipeline.stats.records.fleet import MONTH_DAYS, MONTHS_AHEAD, Fleet
from pipeline.stats.records.gaps import Gap, is_covered
from pipeline.stats.records.terms import Terms

_FEWEST_WAITS, _LEAST_WAIT_DAYS, _LEAST_WAITING = 5, 32, 0.2
_MOST_LEFT_OUT, _WAIT_MONTHS = 0.25, 6


@dataclass(frozen=True, eq=False)
class Tally:
    fleet: Fleet
    log: Log
    first_record: float
    """The day of the model's first visit of any kind."""

    @cached_property
    def waits(self) -> Floats:
        """Return each claim's days from its sale by serial to the log's purchase date; NaN if unknown."""
        claims = self.fleet.claims
        is_known = claims.by_serial & (claims.bought < claims.day)
        return np.where(is_known, np.maximum(claims.bought - claims.in_service, 0), np.nan)

    @cached_property
    def is_shelved(self) -> bool:
        """Tell whether a setting, or the dates of the units sold by serial, show a time on the shelf."""
        stated, waits = self.fleet.stated, self.waits[~np.isnan(self.waits)]
        if stated.shelf_months is not None:
            return stated.shelf_months > 0
        if waits.size < max(_FEWEST_WAITS, _LEAST_WAITING * self.waits.size):
            return False
        return bool(np.mean(waits >= _LEAST_WAIT_DAYS) >= _LEAST_WAITING)

    @cached_property
    def began(self) -> Floats:
        """Return the day from which each claim's unit is aged. An unknown wait is taken to be the mean."""
        claims, is_known = self.fleet.claims, ~np.isnan(self.waits)
        if not self.is_shelved:
            return claims.in_service
        usual = MONTH_DAYS * (self.fleet.stated.shelf_months or 0) or self.waits[is_known].mean()
        guess = claims.by_serial * np.minimum(usual, (claims.day - claims.in_service) / 2).round()
        return np.asarray(claims.in_service + np.where(is_known, self.waits, guess))

    @cached_property
    def shipments(self) -> Floats:
        """Return the units sold in each month, by the sales files."""
        fleet, shipped = self.fleet, self.fleet.claims.shipped
        working = np.bincount(fleet.month(fleet.in_service), fleet.units, fleet.months + MONTHS_AHEAD)
        failed = np.bincount(fleet.month(shipped[~np.isnan(shipped)]), minlength=working.size)
        return np.asarray(working + failed, dtype=float)

    @cached_property
    def cohort(self) -> Counts:
        return self.fleet.month(self.began)

    @cached_property
    def age(self) -> Counts:
        return ages_of(self.fleet.place(self.began), self.fleet.place(self.fleet.claims.day))

    @cached_property
    def month(self) -> Counts:
        return self.fleet.month(self.fleet.claims.day)

    @cached_property
    def _follows_sales(self) -> Flags:
        """Tell for each month whether units that were shipped in it or shortly before may enter service."""
        reach = _WAIT_MONTHS + round(2 * (self.fleet.stated.shelf_months or 0))
        return np.asarray(np.convolve(self.shipments, np.ones(reach))[: self.shipments.size] > 0)

    @cached_property
    def is_usable(self) -> Flags:
        """Tell for each cohort whether its size is known.

        Claims from months without sales mean that those sales are missing, unless so many follow closely on
        months with sales that those must be occasional shipments.
        """
        has_sales = self.shipments > 0
        has_claims = np.bincount(self.cohort, minlength=has_sales.size) > 0
        # A small month next to a missing one is probably missing in part.
        is_beside = np.convolve(has_claims & ~has_sales, np.ones(3), "same") > 0
        has_sales &= ~is_beside | (2 * self.shipments * has_sales.sum() > self.shipments.sum())
        strays = np.count_nonzero((self._follows_sales & ~has_sales)[self.cohort])
        are_shipments = self.is_shelved or strays > _MOST_LEFT_OUT * self.cohort.size
        return self._follows_sales if are_shipments else has_sales

    def is_unsold(self, terms: Terms) -> Flags:
        """Tell for each claim whether the sales of its unit's month must be missing."""
        has_sales = self._follows_sales if terms.shelf else self.is_usable
        return np.asarray(~has_sales[self.cohort] & np.isnan(self.fleet.claims.shipped))

    @cached_property
    def is_counted(self) -> Flags:
        """Tell for each claim whether it is of a usable cohort, and from records that are complete."""
        claims = self.fleet.claims
        is_complete = is_covered(self.log.gaps, claims.centre, claims.day) > 0
        return np.asarray(self.is_usable[self.cohort] & is_complete)

    @cached_property
    def cells(self) -> Cells:
        cells = cells_of(self.fleet, self.began, self.is_counted)
        return cells if self.is_usable.all() else cells.where(self.is_usable[cells.cohort])

    @cached_property
    def cells_ahead(self) -> Cells:
        return cells_of(self.fleet, self.began, self.is_counted, is_ahead=True)

    @cached_property
    def causes(self) -> int:
        return int(self.fleet.claims.cause.max(initial=0)) + 1

    @cached_property
    def batch_size(self) -> float:
        """Return the mean number of claims that share both their dates. They may be one event."""
        claims = self.fleet.claims
        return max(1.0, claims.day.size / max(np.unique(claims.day * 2**17 + claims.in_service).size, 1))

    @cached_property
    def held_out_from(self) -> int:
        """Return the first of the latest months, which the trend alarm tests and the search leaves out."""
        return max(self.fleet.months - max(3, self.fleet.stated.trend_months), 0)

    @cached_property
    def typical_age(self) -> float:
        return float(self.age.mean() + 0.5) if self.age.size else 12.0

    def by_cause(self, before: int) -> Floats:
        """Count the claims before that month by [cause, age]."""
        chosen, ages = self.is_counted & (self.month < before), self.fleet.months + MONTHS_AHEAD
        places = self.fleet.claims.cause[chosen] * ages + self.age[chosen]
        return np.bincount(places, minlength=self.causes * ages).reshape(-1, ages).astype(float)

    def may_hand_over(self, kind: str) -> bool:
        """Tell whether other centres may have done the work in a gap of that kind."""
        return any(gap.is_silence and gap.kind == kind for gap in self.log.gaps)

    def gaps(self, terms: Terms) -> list[Gap]:
        """Return the gaps that these terms allow for."""
        gaps = [gap for gap in self.log.gaps if not (gap.is_silence and gap.kind in terms.hand_over)]
        if terms.late_start:
            gaps = [gap for gap in gaps if gap.last >= self.first_record]
            gaps.append(Gap(None, -np.inf, self.first_record - 1, 0.0))
        return gaps

    def coverage(self, terms: Terms) -> Coverage:
        key = terms.hand_over, terms.late_start
        if key not in self._coverages:
            start = self.fleet.stated.log_start
            before_log = [] if start is None else [Gap(None, -np.inf, start - 1)]
            self._coverages[key] = coverage_of(self.fleet, self.gaps(terms) + before_log, self.log.records)
        return self._coverages[key]

    @cached_property
    def _coverages(self) -> dict[tuple[tuple[str, ...], bool], Coverage]:
        return {}
