"""Read a circuit simulator's table, which has a row for each run and headings that its system model names."""

import json
from collections.abc import Sequence

import polars as pl

from pipeline.errors import RefusedFile
from pipeline.ingest.cells import cell, exact, in_columns, is_filled
from pipeline.ingest.columns import TEXT_COLUMNS, TYPED_COLUMNS
from pipeline.ingest.context import Context, shown, where
from pipeline.ingest.formats import read_grids
from pipeline.ingest.formats.grid import Grid
from pipeline.ingest.reading import Layout, Reading
from pipeline.ingest.tables.headings import STRESS_HEADING, read_header
from pipeline.ingest.values.measures import MEASURES, SIMULATED, Cell, read_measures
from pipeline.ingest.vocabulary import bare

_RAGGED = "the row's cells don't match the headings, so they may have shifted. Export the table again."


def read_runs(data: bytes, context: Context) -> Reading:
    tables = [table for grid in read_grids(data, context) if (table := _table(grid, context))]
    if not tables:
        wanted = ", ".join([*map(shown, context.outputs or ()), "a stress such as R1.power"])
        raise RefusedFile(
            f"a system model names it as a simulator's table, but no heading is one of: {wanted}. "
            "Correct the headings, or the outputs under [tolerances]."
        )
    if len(tables) > 1:
        raise RefusedFile("several of its sheets hold a simulator's runs. Keep them in one.")
    layout, names, rows = tables[0]
    context.layouts = [layout]
    columns = {
        name: (MEASURES.get(name.rpartition(".")[2].lower(), SIMULATED), _cells(rows, names.index(name)))
        for name in layout.columns
    }
    numbers = read_measures(columns, context)
    runs = []
    for place, (line, cells, flaw) in enumerate(rows.select("line", "cells", "flaw").iter_rows()):
        run = {name: column[place] for name, column in numbers.items()}
        problem = flaw or _problem(run, cells, layout, names)
        runs.append(
            {"sheet": layout.sheet, "line": line, "problem": problem}
            | {"extra": json.dumps(dict(zip(names, cells, strict=False)), ensure_ascii=False)}
            | {"figures": None if problem else json.dumps(run, ensure_ascii=False)}
        )
    schema = {c.name: c.polars_type for c in (*TEXT_COLUMNS["design"], *TYPED_COLUMNS["design"])}
    frame = pl.DataFrame(runs, schema=schema)
    return context.reading(frame, frame)


def _table(grid: Grid, context: Context) -> tuple[Layout, Sequence[str], pl.DataFrame] | None:
    grid.enforce_limits()
    top = grid.first_filled(grid.rows.height)
    tried = ((line, cells, read_header([bare(text) for text in cells], context)) for _, line, cells in top)
    if not (first := next((row for row in tried if not row[2].missing), None)):
        return None
    line, cells, header = first
    names = header.names[: max(place for place, text in enumerate(cells, 1) if text.strip())]
    used = [name for name in names if name in (context.outputs or ()) or STRESS_HEADING.fullmatch(name)]
    if doubled := [name for name in used if f"{name} (2)" in names]:
        raise RefusedFile(f"{where(grid.sheet, line)}: two columns are headed {shown(doubled[0])}. Keep one.")
    rows = grid.rows.filter(
        is_filled, pl.col("line") > line, pl.col("cells").list.join("|") != "|".join(cells)
    )
    ignored = tuple(name for name in names if name not in used)
    columns = {name: name for name in used}
    layout = Layout(
        grid.sheet, grid.form, grid.encoding, grid.separator, line, columns, ignored, rows.height, {}
    )
    return layout, names, rows


def _cells(rows: pl.DataFrame, position: int) -> list[Cell]:
    both = in_columns(rows, [position]).select(cell(position), exact=exact(rows, position))
    return [Cell(*row) for row in both.iter_rows()]


def _problem(
    run: dict[str, float | str | None], cells: list[str], layout: Layout, names: Sequence[str]
) -> str | None:
    if layout.form == "csv" and (len(cells) < len(names) or "".join(cells[len(names) :]).strip()):
        return _RAGGED
    wrong = (
        value or f"{name} is empty. Repeat or remove this run."
        for name, value in run.items()
        if value is None or isinstance(value, str)
    )
    return next(wrong, None)
