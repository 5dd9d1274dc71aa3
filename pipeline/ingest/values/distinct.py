"""A column as its distinct values, so that Python parses each only once."""

from collections.abc import Iterable

import polars as pl


class Distinct:
    def __init__(self, column: pl.Series) -> None:
        """NULL, which stands for a missing column, is taken as an empty cell."""
        self.values = [""] if len(column) else []
        self._codes = pl.zeros(len(column), pl.UInt8, eager=True)
        if column.null_count() < len(column):
            column = column.fill_null("")
            distinct = column.unique(maintain_order=True)
            self.values = distinct.to_list()
            self._codes = column.cast(pl.Enum(distinct)).to_physical()

    def spread(self, results: Iterable[object], dtype: pl.DataType | type[pl.DataType]) -> pl.Series:
        """One result per distinct value, as one per row."""
        distinct = pl.Series(list(results), dtype=dtype)
        if distinct.n_unique() == 1:
            return distinct.new_from_index(0, len(self._codes))
        return distinct.gather(self._codes)

    def counts(self) -> list[int]:
        """The rows of each distinct value."""
        return self._codes.unique_counts().to_list()
