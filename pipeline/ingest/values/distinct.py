"""Reduce a column to its distinct values, so that Python parses each only once."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
import polars as pl

_Type = pl.DataType | type[pl.DataType]


class Distinct:
    """A column's distinct values, in the order of their first rows."""

    def __init__(self, column: pl.Series, simplify: Callable[[pl.Series], pl.Series] | None = None) -> None:
        """Encode a column, taking NULL, which stands for a missing column, as an empty cell.

        `simplify` rewrites each cell, at the cost of rewriting only the distinct ones.
        """
        distinct, self._codes = _encode(column)
        if simplify and not (simpler := simplify(distinct)).equals(distinct):
            distinct, merged = _encode(simpler)
            self._codes = merged.gather(self._codes)
        self.values: list[str] = distinct.to_list()

    def spread(self, results: Iterable[object], dtype: _Type = pl.String) -> pl.Series:
        """Expand one result per distinct value to one per row."""
        distinct = pl.Series(list(results), dtype=dtype)
        if distinct.n_unique() == 1:
            return distinct.new_from_index(0, len(self._codes))
        return distinct.gather(self._codes)

    def frame(self, results: Sequence[Sequence[object]], **dtypes: _Type) -> pl.DataFrame:
        """Expand one tuple per distinct value to these columns, with a row for each row."""
        columns = enumerate(dtypes.items())
        return pl.DataFrame(
            {name: self.spread((r[at] for r in results), dtype) for at, (name, dtype) in columns}
        )

    def counts(self) -> list[int]:
        """Count the rows of each distinct value."""
        return list(np.bincount(self._codes.to_numpy()).tolist())

    def rows_with(self, value: str) -> pl.Series:
        return self._codes == self.values.index(value)


def _encode(column: pl.Series) -> tuple[pl.Series, pl.Series]:
    """Return the distinct values, and each row's place among them."""
    if column.null_count() == len(column):
        return pl.Series([""], dtype=pl.String).head(len(column)), pl.Series(np.zeros(len(column), np.uint8))
    column = column.fill_null("") if column.has_nulls() else column
    distinct = column.unique(maintain_order=True)
    return distinct, column.cast(pl.Enum(distinct)).to_physical()
