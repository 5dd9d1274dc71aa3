"""The one form of life data that all estimators take."""

from dataclasses import dataclass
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
        arrays = [np.atleast_1d(np.asarray(column, dtype=float)) for column in given]
        if any(a.ndim > 1 for a in arrays) or len({a.size for a in arrays} - {1}) > 1:
            raise ValueError("the columns must be flat and of one length, or single values")
        entry, survived, age, failed, count = np.broadcast_arrays(*arrays)
        _validate(entry, survived, age, failed, count)

        keys = np.stack([entry, survived, -failed, age])[:, count > 0]
        order = np.lexsort(keys)
        keys = keys[:, order]
        starts = np.flatnonzero(np.diff(keys, prepend=-2).any(axis=0))
        units = np.add.reduceat(count[count > 0][order].astype(np.int64), starts)
        entry, survived, failed, age = np.ascontiguousarray(keys[:, starts])
        data = cls(entry, survived, age, failed != 0, units)
        for column in vars(data).values():
            column.flags.writeable = False
        return data

    @property
    def units(self) -> int:
        return int(self.count.sum())

    @property
    def failures(self) -> int:
        return int(self.count[self.failed].sum())

    @property
    def exposure(self) -> float:
        """The time for which units were watched and known to work."""
        return float(self.count @ (self.survived - self.entry))

    @property
    def oldest(self) -> float:
        """The greatest age at which any unit was watched; 0 if none was."""
        return float(self.age[self.age > self.entry].max(initial=0))

    @property
    def youngest(self) -> float:
        """The least age at which any unit was watched: 0 unless all entered late."""
        return float(self.entry[self.age > self.entry].min(initial=self.oldest))

    @property
    def has_intervals(self) -> bool:
        return bool((self.survived < self.age).any())

    def at_risk(self, ages: Floats) -> Counts:
        """Units with entry < t ≤ age, for each t: one that enters at t is not yet at risk."""
        by_entry = np.argsort(self.entry)
        entered = np.append(0, self.count[by_entry].cumsum())[np.searchsorted(self.entry[by_entry], ages)]
        gone = np.append(0, self.count.cumsum())[np.searchsorted(self.age, ages)]
        return np.asarray(entered - gone, dtype=np.int64)

    def failures_by_age(self) -> tuple[Floats, Counts]:
        ages, starts = np.unique(self.age[self.failed], return_index=True)
        return ages, np.add.reduceat(self.count[self.failed], starts)


def _validate(entry: Floats, survived: Floats, age: Floats, failed: Floats, count: Floats) -> None:
    check_amounts(age=np.append(survived, age), entry=entry, count=count)
    problems = {
        "failed must be true or false (1 or 0)": (failed != 0) & (failed != 1),
        "a count must be a whole number below 2^53": (count != np.floor(count)) | (count >= 2**53),
        "an interval must not end before it starts": age < survived,
        "a unit must not enter after its age": entry > survived,
        "a failure must come after age 0 and after the unit's entry": (failed == 1) & (age == entry),
    }
    for problem, rows in problems.items():
        if rows.any():
            raise ValueError(f"{problem}; see index {rows.argmax()}")
