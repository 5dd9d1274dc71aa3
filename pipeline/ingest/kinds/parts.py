"""Parse a parts list. Whether the handbook knows its parts is found later, with the model's conditions."""

from typing import Any

import polars as pl

from pipeline.common.parts import PART_FIELDS
from pipeline.common.spelling import tidy
from pipeline.errors import RefusedFile
from pipeline.ingest.columns import TYPED_COLUMNS
from pipeline.ingest.context import Context, shown
from pipeline.ingest.tables.header_advice import NoPartsList
from pipeline.ingest.tables.headings import split_unit
from pipeline.ingest.values.measures import MEASURES, PLAIN, Cell, read_measures
from pipeline.ingest.values.names import read_spellings
from pipeline.ingest.values.references import BadReference, references_in
from pipeline.ingest.vocabulary import bare, key, keys_of

_TEXTS = [name for name, column in PART_FIELDS.items() if column.kind == "text"]
_UNIT_IN_NAME = ("microfarads", "megahertz")


def type_parts(rows: pl.DataFrame, context: Context) -> pl.DataFrame:
    if rows.is_empty():
        raise NoPartsList("it has headings but no parts. Export it again.")
    given = [name for name in context.shape.numbers if any(context.headings(name))]
    columns = {name: (MEASURES.get(name, PLAIN), _cells(rows, name, context)) for name in given}
    # The `value` column holds ohms and part numbers too, so only what looks like a capacitance counts.
    values = [Cell(text or "", heading_scale=0) for text in rows["value"]]
    numbers = read_measures(columns | {"value": (MEASURES["microfarads"], values)}, context)
    capacitances = numbers.pop("value")
    typed = []
    for place, texts in enumerate(rows.select("reference", *_TEXTS).iter_rows(named=True)):
        cells = {name: column[place] for name, column in numbers.items()}
        if cells.get("microfarads") is None and isinstance(capacitances[place], float):
            cells["microfarads"] = capacitances[place]
        typed.append(_part(texts, cells))
    schema = {column.name: column.polars_type for column in TYPED_COLUMNS["design"]}
    names = read_spellings(rows, context)
    return pl.DataFrame(typed, schema=schema).with_columns(
        names["spelling"], problem=pl.coalesce(names["problem"], "problem")
    )


def _part(texts: dict[str, str | None], cells: dict[str, float | str | None]) -> dict[str, Any]:
    row: dict[str, Any] = {name: _text(cell) for name, cell in texts.items()}
    row |= {name: cell for name, cell in cells.items() if isinstance(cell, float)}
    problems = [cell for cell in cells.values() if isinstance(cell, str)]
    try:
        if row["reference"] is None:
            raise BadReference("reference is empty. Give the part its designator or a name.")
        members = references_in(row["reference"], row.get("quantity"))
        row = {"quantity": float(len(members))} | row | {"members": "\n".join(members)}
    except BadReference as error:
        problems.append(str(error))
    return row | {"problem": " ".join(problems) or None}


def _text(cell: str | None) -> str | None:
    """Tidy a text cell. `unknown` is no placeholder here: it is the lowest quality."""
    return tidy(bare(cell or "")).strip("-–—") or None


def _cells(rows: pl.DataFrame, name: str, context: Context) -> list[Cell]:
    scales = context.by_row(_scale(name, heading) for heading in context.headings(name))
    return list(map(Cell, rows[name].fill_null(""), rows[f"exact_{name}"], scales))


def _scale(name: str, heading: str) -> float | None:
    """Return the factor of a heading's unit. Refuse an unknown one, which would misread the whole column."""
    if not heading or key(heading) == key(name):
        return None
    measure, unit = MEASURES.get(name, PLAIN), split_unit(heading, name)[1]
    if scale := measure.scale(unit or heading):
        return scale
    if unit and key(unit) not in keys_of("headings", "remarks"):
        raise RefusedFile(
            f"the unit {shown(unit)} in the heading {shown(heading)} is not known. "
            f'Head the column "{name}", and write its cells like {measure.example}.'
        )
    return 0 if name in _UNIT_IN_NAME else None
