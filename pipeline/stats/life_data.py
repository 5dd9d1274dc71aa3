"""The one form of life data that all estimators take."""

from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from pipeline.stats.estimate import Counts, Flags, Floats, check_amounts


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
        """Exact failures and suspensions, each at risk on (entry, age]."""
        return cls.grouped(entry, age, age, failed, count)

    @classmethod
    def from_intervals(
        cls, lower: ArrayLike, upper: ArrayLike, count: ArrayLike = 1, entry: ArrayLike = 0
    ) -> Self:
        """Failures in (lower, upper]. An upper of None, NaN or infinity means still working at lower."""
        start, end = np.asarray(lower, dtype=float), np.asarray(upper, dtype=float)
        working = np.isnan(end) | np.isposinf(end)
        return cls.grouped(entry, start, np.where(working, start, end), ~working, count)

    @classmethod
    def grouped(cls, *given: ArrayLike) -> Self:
        """From the five columns, in the order of the fields."""
        arrays = [np.asarray(column, dtype=float) for column in given]
        if any(a.ndim > 1 for a in arrays) or len({a.size for a in arrays} - {1}) > 1:
            raise ValueError("the columns must be flat and of one length, or single values")
        columns = np.empty((len(arrays), max({a.size for a in arrays} - {1}, default=1)))
        for row, array in enumerate(arrays):
            columns[row] = array
        _validate(columns)
        entry, survived, age, failed, count = columns
        is_failed = failed != 0

        # The bits of a number that is 0 or more sort as it does, and leave one free to put failures first.
        key = age.view(np.uint64) << np.uint64(1) | ~is_failed
        keys = [
            column for column, usual in ((entry, 0), (survived, age)) if np.count_nonzero(column != usual)
        ]
        rows = np.lexsort([*keys, key]) if keys else key.argsort(kind="stable")
        if count.min(initial=1) == 0:
            rows = rows[count[rows] > 0]
        is_repeat = reduce(np.logical_and, (row[1:] == row[:-1] for row in (k[rows] for k in (*keys, key))))
        units = count[rows].astype(np.int64)
        if np.count_nonzero(is_repeat):
            starts = np.flatnonzero(np.append(True, ~is_repeat))
            units, rows = np.add.reduceat(units, starts), rows[starts]
        data = cls(entry[rows], survived[rows], age[rows], is_failed[rows], units)
        for column in vars(data).values():
            column.flags.writeable = False
        return data

    @cached_property
    def units(self) -> int:
        return int(self.count.sum())

    @cached_property
    def failures(self) -> int:
        return int(self.count[self.failed].sum())

    @cached_property
    def exposure(self) -> float:
        """The time for which units were watched and known to work."""
        return float(self.count @ (self.survived - self.entry))

    @cached_property
    def oldest(self) -> float:
        """The greatest age at which any unit was watched; 0 if none was."""
        return float(self.age[self.age > self.entry].max(initial=0))

    @cached_property
    def youngest(self) -> float:
        """The least age at which any unit was watched: 0 unless all entered late."""
        return float(self.entry[self.age > self.entry].min(initial=self.oldest))

    @cached_property
    def has_intervals(self) -> bool:
        return bool((self.survived < self.age).any())

    def at_risk(self, ages: Floats) -> Counts:
        """Units with entry < t ≤ age, for each t: one that enters at t is not yet at risk."""
        by_entry = np.argsort(self.entry, kind="stable")
        entered = np.append(0, self.count[by_entry].cumsum())[np.searchsorted(self.entry[by_entry], ages)]
        gone = np.append(0, self.count.cumsum())[np.searchsorted(self.age, ages)]
        return np.asarray(entered - gone, dtype=np.int64)

    def failures_by_age(self) -> tuple[Floats, Counts]:
        ages = self.age[self.failed]
        starts = np.flatnonzero(np.diff(ages, prepend=-1))
        return ages[starts], np.add.reduceat(self.count[self.failed], starts)


def _validate(columns: Floats) -> None:
    entry, survived, age, failed, count = columns
    if not 0 <= columns.min(initial=0) <= columns.max(initial=0) < np.inf:
        check_amounts(age=columns[1:3], entry=entry, count=count)
    problems = {
        "failed must be true or false (1 or 0)": (failed != 0) & (failed != 1),
        "a count must be a whole number below 2^53": (count != np.floor(count)) | (count >= 2**53),
        "an interval must not end before it starts": age < survived,
        "a unit must not enter after its age": entry > survived,
        "a failure must come after age 0 and after the unit's entry": (failed == 1) & (age == entry),
    }
    for problem, rows in problems.items():
        if np.count_nonzero(rows):
            raise ValueError(f"{problem}; see index {rows.argmax()}")
