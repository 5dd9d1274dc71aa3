"""Divide a fleet's time in service and its claims by month of sale, month of age and calendar month.

The cells are the triangles of a Lexis diagram, so each lies wholly within or after the warranty.
"""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from pipeline.stats.estimate import Counts, Flags, Floats
from pipeline.stats.records.fleet import MONTH_DAYS, MONTHS_AHEAD, Fleet

_STARTS_A_MONTH = 10
_LEAST_LEFT = 0.05


@dataclass(frozen=True, eq=False)
class Cells:
    """Cells in the order of the calendar. Times are in months."""

    cohort: Counts
    age: Counts
    month: Counts
    offset: Floats
    """How far the cell's mean age lies from the middle of its month of age."""
    claims: Floats
    exposure: Floats
    """The time in service of the units that had no logged failure, by the recorded dates."""
    per_unit: Floats
    """The time that a unit of the cohort spends in the cell on average, if it stays in service."""
    lost: Floats
    """The time that the cohort's units did not spend there, as they had failed or retired."""

    def where(self, chosen: Flags | slice) -> Self:
        return type(self)(*(getattr(self, field.name)[chosen] for field in fields(self)))

    def before(self, month: int) -> Self:
        return self.where(slice(int(self.month.searchsorted(month))))

    def exposure_of(self, cohort_sizes: Floats) -> Floats:
        """Return the exposure by [..., cell] if so many units entered service in each month."""
        whole = cohort_sizes[..., self.cohort] * self.per_unit
        return np.asarray(np.maximum(whole - self.lost, _LEAST_LEFT * whole))


def ages_of(start: Floats, end: Floats) -> Counts:
    """Return the month of age in which each span ends. An anniversary closes the month before it."""
    return np.asarray(np.maximum(np.ceil(end - start - 1e-9) - 1, 0).astype(np.int64))


def cells_of(fleet: Fleet, began: Floats, is_counted: Flags, *, is_ahead: bool = False) -> Cells:
    """Make the cells up to the cut-off, or else those of the forecast.

    `began` is the day from which each claim's unit is aged. Claims that are not counted still end a life.
    """
    months = fleet.months + is_ahead * MONTHS_AHEAD
    window = fleet.stated.reporting_window_months or np.inf

    def time_in(start: Floats, stop: Floats, units: Floats | float) -> Floats:
        so_far = _time_in_cells(start, np.minimum(stop, fleet.end), units, months)
        if not is_ahead:
            return so_far
        return _time_in_cells(start, np.minimum(stop, months), units, months) - so_far

    start = np.append(fleet.starts, fleet.place(began))
    stop = fleet.place(np.append(fleet.leaves, fleet.claims.day))
    units = np.append(fleet.units, np.ones(began.size))
    exposure = time_in(start, stop, units)
    even = (np.arange(months * _STARTS_A_MONTH) + 0.5) / _STARTS_A_MONTH
    per_unit = time_in(even, even + window, 1 / _STARTS_A_MONTH)
    lost = time_in(start, start + window, units) - exposure

    born, failed = (places[fleet.units.size :][is_counted & (not is_ahead)] for places in (start, stop))
    steps = ages_of(born, failed) + failed.astype(np.int64) - born.astype(np.int64)
    claims = np.bincount(born.astype(np.int64) * 2 * months + steps, minlength=exposure.size).astype(float)
    exposure = np.maximum(exposure, claims * 0.5 / MONTH_DAYS)

    cohort, step = np.divmod(np.flatnonzero((per_unit > 1e-9) | (exposure > 1e-6)), 2 * months)
    order = np.argsort((cohort + (step + 1) // 2).astype(np.int16), kind="stable")
    cohort, step = cohort[order], step[order]
    amounts = (table[cohort * 2 * months + step] for table in (claims, exposure, per_unit + 1e-9, lost))
    # Units that enter evenly over a month are on average a third and two thirds through their month of age.
    sizes, places = (np.bincount(start.astype(np.int64), units * part, months) for part in (1, start % 1))
    offset = (step % 2 - ((places + 0.5) / (sizes + 1))[cohort]) / 3
    return Cells(cohort, step // 2, cohort + (step + 1) // 2, offset.clip(-0.24, 0.24), *amounts)


def _time_in_cells(start: Floats, stop: Floats, units: Floats | float, months: int) -> Floats:
    """Add up the time between `start` and `stop` by [cohort, step], flattened.

    A month of age has two steps: before and after the turn of the calendar month.
    """
    cohort, age = start.astype(np.int64), np.maximum(stop - start, 0)
    first_part, whole = 1 - (start - cohort), np.minimum(age.astype(np.int64), months - 1)
    is_second = age - whole > first_part
    places = (cohort * months + whole) * 2 + is_second

    def table(weights: Floats) -> Floats:
        return np.bincount(places, weights * units, months * months * 2).astype(float).reshape(months, -1)

    times = table(age - whole - is_second * first_part)
    for step, length in enumerate((first_part, 1 - first_part)):
        beyond = table(length)[:, :0:-1].cumsum(axis=1)[:, ::-1]
        times[:, step:-1:2] += beyond[:, step::2]
    return times.ravel()
