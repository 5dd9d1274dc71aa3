"""A column as its distinct values, so that Python parses each only once."""

from collections.abc import Iterable

import polars as pl


class Distinct:
    def __init__(self, column: pl.Series) -> None:
        """NULL, which stands for a missing column, is taken as an empty cell."""
        column = column.fill_null("")
        distinct = column.unique(maintain_order=True)
        self.values: list[str] = distinct.to_list()
        self._codes = column.cast(pl.Enum(distinct)).to_physical()

    def spread(self, results: Iterable[object], dtype: type[pl.DataType]) -> pl.Series:
        """One result per distinct value, as one per row."""
        return pl.Series(list(results), dtype=dtype).gather(self._codes)

    def counts(self) -> list[int]:
        """The rows of each distinct value."""
        return self._codes.unique_counts().to_list()
