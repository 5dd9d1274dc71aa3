"""Hold life data in the one form that all estimators take."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pipeline.stats.estimate import (
    NEEDS_EXACT_AGES,
    NO_EXPOSURE,
    Counts,
    Flags,
    Floats,
    NoEstimate,
    check_amounts,
)
from pipeline.stats.runs import run_starts, sorting_order

_MOST_UNITS = 2**53


@dataclass(frozen=True, eq=False)
class LifeData:
    """Groups of like units, in order of age. Make it with `of` or `from_intervals`, which validate and group.

    A group is watched from `entry` and known to work up to `survived`. If `failed`, it failed in
    (`survived`, `age`], or exactly at `age` where the two are equal. Otherwise it was suspended at `age`.
    """

    entry: Floats
    survived: Floats
    age: Floats
    failed: Flags
    count: Counts

    @classmethod
    def of(cls, age: ArrayLike, failed: ArrayLike, count: ArrayLike = 1, entry: ArrayLike = 0) -> Self:
        """Group exact failures and suspensions, each at risk on (entry, age]."""
        ages = np.asarray(age, dtype=float)
        return cls.grouped(entry, ages, ages, failed, count)

    @classmethod
    def from_intervals(
        cls, lower: ArrayLike, upper: ArrayLike, count: ArrayLike = 1, entry: ArrayLike = 0
    ) -> Self:
        """Group failures in (lower, upper]. An upper of None, NaN or infinity means working at lower."""
        start, end = np.asarray(lower, dtype=float), np.asarray(upper, dtype=float)
        working = np.isnan(end) | np.isposinf(end)
        return cls.grouped(entry, start, np.where(working, start, end), ~working, count)

    @classmethod
    def grouped(cls, *given: ArrayLike) -> Self:
        """Validate, sort and group the five columns, given in the order of the fields."""
        entry, survived, age, failed, count = _validated(*_of_one_length(given))

        # The bits of a number that is 0 or more sort as it does, and leave one free to put failures first.
        keys: list[NDArray[Any]] = [age.view(np.uint64) << 1 | ~failed]
        if has_intervals := survived is not age and np.count_nonzero(survived != age):
            keys.append(survived)
        if np.count_nonzero(entry > 0):
            keys.append(entry)
        rows = sorting_order(*keys)
        if np.count_nonzero(count) < count.size:
            rows = rows[count[rows] > 0]
        count, starts = count[rows], run_starts(*[key[rows] for key in keys])
        if starts.size < rows.size:
            count, rows = np.add.reduceat(count, starts), rows[starts]
        age = age[rows]
        columns = entry[rows], survived[rows] if has_intervals else age, age, failed[rows], count
        for column in columns:
            column.setflags(write=False)
        return cls(*columns)

    @cached_property
    def units(self) -> int:
        return int(self.count.sum())

    @cached_property
    def failures(self) -> int:
        return int(self.count @ self.failed)

    @cached_property
    def exposure(self) -> float:
        """Return the time for which units were watched and known to work."""
        return float(self.count @ (self.survived - self.entry))

    @cached_property
    def oldest(self) -> float:
        """Return the greatest age at which any unit was watched; 0 if none was."""
        return float(self.age[self.age > self.entry].max(initial=0))

    @cached_property
    def youngest(self) -> float:
        """Return the least age at which any unit was watched: 0 unless all entered late."""
        return float(self.entry[self.age > self.entry].min(initial=self.oldest))

    @property
    def has_intervals(self) -> bool:
        return self.survived is not self.age and bool((self.survived < self.age).any())

    @property
    def has_late_entry(self) -> bool:
        return bool(np.count_nonzero(self.entry > 0))

    def obstacle(self) -> NoEstimate | None:
        """Return what stops an estimator that needs exact ages and some exposure, if anything does."""
        if self.has_intervals:
            return NEEDS_EXACT_AGES
        return None if self.exposure else NO_EXPOSURE

    def at_risk(self, ages: Floats) -> Counts:
        """Count the units with entry < t ≤ age, for each t: one that enters at t is not yet at risk."""
        gone = np.append(0, self.count.cumsum())[np.searchsorted(self.age, ages)]
        if not self.has_late_entry:
            return np.asarray(np.where(ages > 0, self.units - gone, 0), dtype=np.int64)
        by_entry = np.argsort(self.entry, kind="stable")
        entered = np.append(0, self.count[by_entry].cumsum())[np.searchsorted(self.entry[by_entry], ages)]
        return np.asarray(entered - gone, dtype=np.int64)

    def failures_by_age(self) -> tuple[Floats, Counts]:
        rows = self.failed.nonzero()[0]
        starts = run_starts(ages := self.age[rows])
        return ages[starts], np.add.reduceat(self.count[rows], starts)

    @cached_property
    def risk_table(self) -> tuple[Floats, Counts, Counts]:
        """Return the ages at which units failed, the units at risk at each, and the failures."""
        age, failures = self.failures_by_age()
        columns = age, self.at_risk(age), failures
        for column in columns:
            column.setflags(write=False)
        return columns


def _of_one_length(given: tuple[ArrayLike, ...]) -> list[NDArray[Any]]:
    arrays = [np.asarray(column) for column in given]
    sizes = {array.size for array in arrays} - {1}
    if len(sizes) > 1 or max([array.ndim for array in arrays]) > 1:
        raise ValueError("the columns must be flat and of one length, or single values")
    shape = (sizes.pop() if sizes else 1,)
    return [array if array.shape == shape else array.repeat(shape) for array in arrays]


def _validated(*columns: NDArray[Any]) -> tuple[Floats, Floats, Floats, Flags, Counts]:
    """Validate and convert the columns. Flags and counts are checked only for what their types leave open."""
    entry, survived, age, failed, count = columns
    entry, survived, age = np.asarray(entry, float), np.asarray(survived, float), np.asarray(age, float)
    if count.dtype != np.int64:
        count = count.astype(float)
    check_amounts(age=age)
    if survived is not age:
        check_amounts(age=survived)
    check_amounts(entry=entry, count=count)
    if failed.dtype != bool:
        failed = failed.astype(float)
        _refuse((failed != 0) & (failed != 1), "failed must be true or false (1 or 0)")
        failed = failed == 1
    is_odd = count >= _MOST_UNITS
    if count.dtype != np.int64:
        is_odd |= count != np.floor(count)
    _refuse(is_odd, "a count must be a whole number below 2^53")
    if survived is not age:
        _refuse(age < survived, "an interval must not end before it starts")
    _refuse(entry > survived, "a unit must not enter after its age")
    _refuse(failed & (age == entry), "a failure must come after age 0 and after the unit's entry")
    return entry, survived, age, failed, count.astype(np.int64, copy=False)


def _refuse(rows: Flags, problem: str) -> None:
    if np.count_nonzero(rows):
        raise ValueError(f"{problem}; see index {rows.argmax()}")
