"""Competing causes of failure."""

import numpy as np

from pipeline.stats.estimate import NEEDS_EXACT_AGES, Counts, Floats
from pipeline.stats.life_data import LifeData


def one_cause(data: LifeData, entry: Floats, age: Floats, count: Counts) -> LifeData:
    """The data in which only these of its failures count, and the others are suspensions."""
    if data.has_intervals:
        raise ValueError(NEEDS_EXACT_AGES.status)
    # Complex numbers sort by age and then by entry, as the groups do, so no cause needs a new sort.
    failed = np.flatnonzero(data.failed)
    keys, wanted = data.age[failed] + 1j * data.entry[failed], age + 1j * entry
    found = np.minimum(np.searchsorted(keys, wanted), failed.size - 1)
    own = np.bincount(failed[found], count, data.age.size).astype(np.int64)
    if (keys[found] != wanted).any() or (own > data.count).any():
        raise ValueError("a cause's failures must be among the failures of the data")
    counts = np.column_stack([own, data.count - own]).ravel()
    rows = np.flatnonzero(counts)
    group = rows // 2
    return LifeData(data.entry[group], data.age[group], data.age[group], rows % 2 == 0, counts[rows])
