"""Set a row's `flaw`, which says why its cells can't be trusted, whatever they hold."""

import polars as pl

from pipeline.common.fields import FIELDS
from pipeline.ingest.context import Context
from pipeline.ingest.formats.decoding import DAMAGED
from pipeline.ingest.kinds.shapes import SHAPES

_DECISIVE = ("model", "serial", "status", "cause", "ticket", "reference")
"""The text fields in which a lost letter would make another model, unit or verdict."""

_LONE_CELL = "the row has only one of its cells, so it is no record. Fill in the others, or delete it."


def with_flaw(rows: pl.DataFrame, concerned: pl.Expr, flaw: str) -> pl.DataFrame:
    """Give the rows concerned a flaw, unless they already have one."""
    return rows.with_columns(flaw=pl.coalesce("flaw", pl.when(concerned).then(pl.lit(flaw))))


def trusted_cells(rows: pl.DataFrame, context: Context) -> pl.DataFrame:
    """Empty the rows whose cells may have shifted, since any of them may hold a customer's name."""
    rows = with_flaw(rows, _is_lone(rows, context), _LONE_CELL)
    if rows["flaw"].null_count() == rows.height:
        return rows
    cells = pl.col(*FIELDS[context.kind], *(name for name in rows.columns if name.startswith("exact_")))
    return rows.with_columns(pl.when(pl.col("flaw").is_null()).then(cells))


def flag_damage(rows: pl.DataFrame, context: Context) -> pl.DataFrame:
    advice = "has a character that can't be read. Export the file as UTF-8, or set encoding."
    for field in _DECISIVE:
        if field in FIELDS[context.kind]:
            rows = with_flaw(rows, pl.col(field).str.contains(DAMAGED, literal=True), f"{field} {advice}")
    return rows


def _is_lone(rows: pl.DataFrame, context: Context) -> pl.Expr:
    """Test for a lone text cell, which would pass for a model. A lone number may be a survivor's `lower`."""
    given = [field for field in FIELDS[context.kind] if rows[field].null_count() < rows.height]
    is_filled = {field: pl.col(field).str.len_bytes() > 0 for field in given}
    texts = [is_filled[field] for field in given if field not in (*SHAPES[context.kind].numbers, "failed")]
    if not texts:
        return pl.lit(False)
    return (pl.sum_horizontal(is_filled.values()) == 1) & pl.any_horizontal(texts)
