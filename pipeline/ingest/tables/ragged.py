"""Flag rows with more or fewer cells than the header, whose values may stand under the wrong headings."""

from collections.abc import Sequence

import polars as pl

from pipeline.ingest.cells import cell, size
from pipeline.ingest.context import Context
from pipeline.ingest.tables.flaws import with_flaw
from pipeline.ingest.tables.headings import Header

_CUT = "the file ends in the middle of this row, so it was probably cut short. Export it again."
_HABIT_SHARE = 0.02
_EVEN_ROWS = 5


def flag_ragged(
    body: pl.DataFrame, header: Header, headings: Sequence[str], cut_line: int | None, context: Context
) -> pl.DataFrame:
    """Flag ragged rows. `is_short` marks those let through as the export drops empty last cells."""
    width = len(headings)
    named = max(position for position, name in enumerate(headings, 1) if name.strip() or position == 1)
    named = max(named, max(header.positions.values()) + 1)
    is_cut = pl.col("line") == (cut_line or -1)
    if cut_line and _last_cell_is_cut(body, header, width, cut_line, context):
        body = with_flaw(body, is_cut, _CUT)
    if body.select((size != width).any()).item():
        sizes = dict(body.select(size).to_series().value_counts().rows())
        usual = max(sizes, key=lambda n: (sizes[n], n == width, -n))
        is_sound = (
            (size == width)
            | ((size > width) & _is_padded(body, width, named, usual))
            | ((size < width) & _drops_empty_cells(body, header, named, sizes, is_cut, context))
        )
        advice = "Put a cell that holds the separator in quotes, and keep a separator for each empty cell."
        shifted = pl.format(
            f"there are {width} headings, but the row has {{}}: its cells may have shifted. {advice}", size
        )
        body = with_flaw(
            body, ~is_sound, pl.when(is_cut & (size < width)).then(pl.lit(_CUT)).otherwise(shifted)
        )
    return body.with_columns(is_short=size < named)


def _is_padded(body: pl.DataFrame, width: int, named: int, usual: int) -> pl.Expr:
    """Test whether the surplus cells are empty, and not because a shift pushed an empty last cell there."""
    is_last_filled = body.filter(size == usual).select((cell(named - 1) != "").all()).item()
    is_empty = ~pl.col("cells").list.slice(named if is_last_filled else width).list.join("").str.contains(
        r"\S"
    )
    return is_empty & ((size == usual) | (is_last_filled and usual >= named))


def _drops_empty_cells(
    body: pl.DataFrame, header: Header, named: int, sizes: dict[int, int], is_cut: pl.Expr, context: Context
) -> pl.Expr:
    shape = context.shape
    vital = {*shape.numbers, *(group[0] for group in shape.needs)}
    least = 1 + max(position for field, position in header.positions.items() if field in vital)
    short = sum(rows for n, rows in sizes.items() if least <= n < named)
    is_habit = short == body.height or short >= max(2, _HABIT_SHARE * body.height)
    common = [n for n, rows in sizes.items() if rows > 1 or body.height == 1]
    return (size >= named) | ((size >= least) & is_habit & (~is_cut | size.is_in(common)))


def _last_cell_is_cut(
    body: pl.DataFrame, header: Header, width: int, cut_line: int, context: Context
) -> bool:
    """Detect a cut last cell by its length, since 26.01.2015 cut to 26.01.20 still reads as a date."""
    fields = (*context.shape.dates, "serial")
    if width - 1 not in map(header.positions.get, fields) or body.is_empty() or body["line"][-1] != cut_line:
        return False
    lengths = body.tail(1000).select(cell(width - 1).str.strip_chars().str.len_chars()).to_series().to_list()
    others = [length for length in lengths[:-1] if length]
    return len(others) >= _EVEN_ROWS and len(set(others)) == 1 and 0 < lengths[-1] < others[0]
