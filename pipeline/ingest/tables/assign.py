"""Put a table's cells under their fields."""

import polars as pl

from pipeline.common.fields import FIELDS
from pipeline.ingest.cells import cell, size
from pipeline.ingest.context import Context
from pipeline.ingest.tables.headings import Header


def under_fields(body: pl.DataFrame, sheet: str | None, header: Header, context: Context) -> pl.DataFrame:
    at = header.positions
    fields = {f: cell(at[f]) if f in at else pl.lit(None, pl.String) for f in FIELDS[context.kind]}
    exact = {
        f"exact_{field}": pl.col("numbers").list.get(at[field], null_on_oob=True)
        if field in at and "numbers" in body.columns
        else pl.lit(None, pl.Float64)
        for field, declared in FIELDS[context.kind].items()
        if declared.is_numeric
    }
    rows = body.select("line", "flaw", "is_short", sheet=pl.lit(sheet, pl.String), **fields, **exact)
    return rows.with_columns(extra=_extra(body, header))


def _extra(body: pl.DataFrame, header: Header) -> pl.Series | pl.Expr:
    """Return the unmapped cells as JSON. Those past the last heading are kept too, joined as one."""
    width = len(header.names)
    others = {name: cell(column) for column, name in header.unmapped.items()}
    if body.select((size > width).any()).item():
        others["past the last column"] = pl.col("cells").list.slice(width).list.join("|").str.strip_chars("|")
    # Headings can't name polars' columns here: it would take `^...$` or `*` for a pattern.
    cells = body.select(value.alias(str(n)) for n, value in enumerate(others.values()))
    used = {str(n): name for n, name in enumerate(others) if (cells[str(n)] != "").any()}
    if not used:
        return pl.lit(None, pl.String)
    as_json = pl.struct(*used).struct.rename_fields(list(used.values())).struct.json_encode()
    return cells.select(pl.when(pl.any_horizontal(pl.col(*used) != "")).then(as_json)).to_series()
