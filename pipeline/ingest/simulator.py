"""Read a circuit simulator's table, which has a row for each run and headings that its system model names."""

import json
from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from pipeline.errors import RefusedFile
from pipeline.ingest.cells import is_filled
from pipeline.ingest.columns import TEXT_COLUMNS, TYPED_COLUMNS, conform
from pipeline.ingest.context import Context, shown, where
from pipeline.ingest.formats import read_grids
from pipeline.ingest.formats.grid import Grid
from pipeline.ingest.reading import Layout, Reading
from pipeline.ingest.tables.headings import STRESS_HEADING, read_header
from pipeline.ingest.values.measures import MEASURES, SIMULATED, Cell, read_measures
from pipeline.ingest.vocabulary import bare
from pipeline.store.tables import Column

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
    columns = {
        name: (MEASURES.get(name.rpartition(".")[2].lower(), SIMULATED), _cells(rows, names.index(name)))
        for name in layout.columns
    }
    numbers = read_measures(columns, [layout], context)
    runs = []
    for place, (line, cells, flaw) in enumerate(rows.select("line", "cells", "flaw").iter_rows()):
        run = {name: column[place] for name, column in numbers.items()}
        problem = flaw or _problem(run, cells, layout, names)
        runs.append(
            {"sheet": layout.sheet, "line": line, "problem": problem}
            | {"extra": json.dumps(dict(zip(names, cells, strict=False)), ensure_ascii=False)}
            | {"figures": None if problem else json.dumps(run, ensure_ascii=False)}
        )
    return Reading(
        text=_frame(runs, TEXT_COLUMNS["design"]),
        typed=_frame(runs, TYPED_COLUMNS["design"]),
        layouts=(replace(layout, decimal=context.decimal),),
        notes=tuple(context.notes),
        warnings=tuple(context.warnings),
        hints=tuple(context.hints),
        life_unit=None,
        holds_until=None,
    )


def _table(grid: Grid, context: Context) -> tuple[Layout, Sequence[str], pl.DataFrame] | None:
    grid.enforce_limits()
    top = grid.first_filled(grid.rows.height)
    tried = ((line, cells, read_header([bare(cell) for cell in cells], context)) for _, line, cells in top)
    if not (first := next((row for row in tried if not row[2].missing), None)):
        return None
    line, cells, header = first
    names = header.names[: max(place for place, cell in enumerate(cells, 1) if cell.strip())]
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
    texts = rows["cells"].list.get(position, null_on_oob=True).fill_null("")
    if "numbers" not in rows.columns:
        return list(map(Cell, texts))
    return list(map(Cell, texts, rows["numbers"].list.get(position, null_on_oob=True)))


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


def _frame(runs: Sequence[dict[str, object]], columns: tuple[Column, ...]) -> pl.DataFrame:
    schema = {"line": pl.Int64()} | dict.fromkeys(("sheet", "problem", "extra", "figures"), pl.String())
    absent = (pl.lit(None).alias(column.name) for column in columns if column.name not in schema)
    return conform(pl.DataFrame(runs, schema=schema).with_columns(absent), columns)
