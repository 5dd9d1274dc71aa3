"""Hold what is known of a fleet: its units, its claims, and the facts that settings state.

Days count from 1 January 1970, and ages are in months.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from pipeline.stats.estimate import Counts, Flags, Floats

MONTH_DAYS = 365.25 / 12
MONTHS_AHEAD = 12


@dataclass(frozen=True, eq=False)
class Claims:
    """The first failures that were logged, with an element each."""

    day: Floats
    in_service: Floats
    """The day from which the classical tables age the unit."""
    shipped: Floats
    """The day of the unit's sales row; NaN if no sale accounts for it."""
    bought: Floats
    """The in-service day that the log itself gives; NaN if it gives none."""
    by_serial: Flags
    """Whether the sales row names this very unit."""
    centre: Counts
    cause: Counts
    """The module that failed, numbered from 0."""


@dataclass(frozen=True)
class Stated:
    """The settings that bear on the records. A fact that is stated is not estimated."""

    warranty_months: int = 24
    reporting_window_months: int | None = None
    log_start: int | None = None
    late_days: int | None = None
    after_warranty_share: float | None = None
    shelf_months: float | None = None
    design_change: int | None = None
    season_factors: tuple[float, ...] | None = None
    median_use_years: float | None = None
    usual_shape: float = 1
    usual_share: float | None = None
    """The share that is reported after the warranty in the home's other fleets, if they fall silent."""
    trend_months: int = 3


@dataclass(frozen=True, eq=False)
class Fleet:
    """Groups of units with no logged failure, the claims of the others, and the last day observed."""

    in_service: Floats
    leaves: Floats
    """The day on which each group retires or leaves the reporting window; infinite if it never does."""
    units: Floats
    claims: Claims
    cut_off: int
    stated: Stated = Stated()

    @cached_property
    def month_starts(self) -> Floats:
        """Return the first day of each month from the first unit's to the one after the forecast's last."""
        days = np.concatenate([self.in_service, self.claims.in_service, self.claims.shipped, [self.cut_off]])
        first, last = (
            np.datetime64(int(day), "D").astype("M8[M]") for day in (np.nanmin(days), self.cut_off)
        )
        return np.asarray(np.arange(first, last + MONTHS_AHEAD + 2).astype("M8[D]").astype(float))

    @property
    def months(self) -> int:
        """Return the number of months observed, the cut-off's included."""
        return self.month_starts.size - MONTHS_AHEAD - 1

    @property
    def end(self) -> float:
        """Return the place of the end of the cut-off's day."""
        return float(self.place(self.cut_off + 0.5))

    def place(self, days: ArrayLike) -> Floats:
        """Return the time from the first month's start to the middle of these days, in months."""
        return np.asarray(np.interp(np.add(days, 0.5), self.month_starts, np.arange(self.month_starts.size)))

    def month(self, days: ArrayLike) -> Counts:
        return self.place(days).astype(np.int64)

    @cached_property
    def first_sale(self) -> float:
        return float(np.nanmin(np.concatenate([self.in_service, self.claims.shipped, [self.cut_off]])))

    @cached_property
    def starts(self) -> Floats:
        """Return the place at which each working group went into service.

        If most claims differ from their sales row's day, those rows stand for whole months, and so for the
        middle of what has passed of them.
        """
        claims, places = self.claims, self.place(self.in_service)
        if 2 * np.count_nonzero(claims.in_service == claims.shipped) >= claims.shipped.size:
            return places
        return np.asarray((np.floor(places) + np.minimum(np.floor(places) + 1, self.end)) / 2)

    @cached_property
    def month_of_year(self) -> Counts:
        """Return each month's number in its year, from 0 for January."""
        return np.asarray(self.month_starts.astype(np.int64).astype("M8[D]").astype("M8[M]").astype(int) % 12)
