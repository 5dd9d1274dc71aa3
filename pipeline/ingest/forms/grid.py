"""A sheet's cells as text, before anything is known of its table."""

from dataclasses import dataclass

import polars as pl

from pipeline.errors import RefusedFile
from pipeline.ingest.context import where
from pipeline.ingest.limits import MAX_CELL_LENGTH, MAX_COLUMNS

ROW_SCHEMA = pl.Schema({"line": pl.Int64(), "cells": pl.List(pl.String), "flaw": pl.String()})


@dataclass(frozen=True)
class Grid:
    form: str
    rows: pl.DataFrame
    """`line`; `cells`, never NULL; `flaw`, why the cells can't be trusted.

    Where the form has number cells, `numbers` may hold their values, which no decimal mark can confuse.
    """
    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    is_hidden: bool = False
    may_be_cut: bool = False
    """Nothing marks the end of the last row."""

    def enforce_limits(self) -> None:
        cells = pl.col("cells")
        widest = self.rows.filter(cells.list.len() > MAX_COLUMNS)["line"]
        if len(widest):
            raise RefusedFile(
                f"{where(self.sheet, widest[0])} has more columns than the limit of {MAX_COLUMNS:,}. "
                "Delete the columns that are not needed."
            )
        if self.rows.select(cells.explode().str.len_bytes().max() > MAX_CELL_LENGTH).item():
            lengths = cells.list.eval(pl.element().str.len_chars()).list.max()
            if len(longest := self.rows.filter(lengths > MAX_CELL_LENGTH)["line"]):
                raise RefusedFile(
                    f"{where(self.sheet, longest[0])} has a cell longer than the limit of "
                    f"{MAX_CELL_LENGTH:,} characters. Shorten it."
                )
