"""Sort rows, and find the runs of like ones."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

_LONG_RUN = 16


def sorting_order(*keys: NDArray[Any]) -> NDArray[np.intp]:
    """Order the rows by the first key, then the second, and so on. Ties in all come in any order."""
    first, *others = keys
    if others:
        return np.lexsort(keys[::-1])
    # The stable sort merges the runs that are in order already, so it is the quicker if they are long.
    is_nearly_sorted = np.count_nonzero(first[2:] < first[:-2]) * _LONG_RUN < first.size
    return first.argsort(kind="stable" if is_nearly_sorted else None)


def run_starts(first: NDArray[Any], *others: NDArray[Any]) -> NDArray[np.intp]:
    """Return the rows that differ, in any of these columns, from the row before."""
    is_new = np.empty(first.size, dtype=bool)
    is_new[:1], is_new[1:] = True, first[1:] != first[:-1]
    for column in others:
        is_new[1:] |= column[1:] != column[:-1]
    return is_new.nonzero()[0]
