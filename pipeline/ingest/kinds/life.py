"""Ready-made life data: ages at failure or suspension."""

import re
from collections.abc import Sequence
from itertools import product

import polars as pl

from pipeline.errors import RefusedFile
from pipeline.ingest.context import Context, place, refusal, shown
from pipeline.ingest.headings import unit_of
from pipeline.ingest.reading import Layout
from pipeline.ingest.values.distinct import Distinct
from pipeline.ingest.values.names import label, read_spellings
from pipeline.ingest.values.numbers import read_numbers
from pipeline.ingest.vocabulary import bare, key, keys_of

_NOT_ANALYSED = {
    "lower": "inspection data",
    "upper": "inspection data",
    "celsius": "accelerated tests",
    "volts": "accelerated tests",
}
_HOW_TO_MARK = "Write 1 or F for a failure, and 0 or S for a unit still working."


def type_life(rows: pl.DataFrame, layouts: Sequence[Layout], context: Context) -> pl.DataFrame:
    _refuse_lab_tests(rows, layouts, context)
    context.life_unit = _unit(layouts)
    names, failed = read_spellings(rows, context), _read_failed(rows, layouts)
    numbers = read_numbers(rows, ["count"], layouts, context)
    age, entry, count = numbers["time"], numbers["entry"], numbers["count"]
    is_uncounted = rows["count"].is_not_null() & count["value"].is_null() & count["problem"].is_null()
    context.warn_of(rows, is_uncounted, "count is empty, and is taken as 1.")
    return pl.DataFrame({"age": age["value"]}).with_columns(
        names["spelling"],
        failed["failed"],
        entry=pl.when(entry["problem"].is_null()).then(entry["value"].fill_null(0)),
        units=pl.when(count["problem"].is_null()).then(count["value"].fill_null(1)),
        mode=label(rows["mode"]),
        problem=pl.coalesce(
            *(part["problem"] for part in (names, age, failed, entry, count)),
            pl.when(pl.col("age").is_null())
            .then(pl.lit("time is empty. Fill in the age at failure or suspension."))
            .when(entry["value"] > age["value"])
            .then(pl.format("entry {} is after time {}. Correct one of them.", entry["value"], age["value"])),
        ),
    )


def _refuse_lab_tests(rows: pl.DataFrame, layouts: Sequence[Layout], context: Context) -> None:
    for layout, (field, what) in product(layouts, _NOT_ANALYSED.items()):
        if field not in layout.columns:
            continue
        cause = (
            f"the column {shown(layout.columns[field])} marks {what}, which this version does not analyse."
        )
        if "time" not in layout.columns or rows[field].n_unique() > 1:
            raise RefusedFile(f"{cause} Take the file out of the inbox.")
        raise refusal(
            f"{cause} If the units ran in normal use, ignore the column",
            context.setting(f"columns.{field}", "", this_file=True),
        )


def _unit(layouts: Sequence[Layout]) -> str | None:
    units = {unit_of(layout.columns["time"]) for layout in layouts}
    units |= {unit for layout in layouts if (unit := unit_of(layout.columns.get("entry", "")))}
    if len(units) > 1 and units != {None, "hours"}:
        listed = " and ".join(sorted(unit or "no stated unit" for unit in units))
        raise RefusedFile(f"its ages are in {listed}. Use one unit in a file, and name it in each heading.")
    return next(filter(None, units), None)


def _read_failed(rows: pl.DataFrame, layouts: Sequence[Layout]) -> pl.DataFrame:
    cells = Distinct(rows["failed"])
    texts = [re.sub(r"(?<=^\d)[.,]0+$", "", bare(cell)) for cell in cells.values]
    meanings = [_meaning(text) for text in texts]
    for heading in (layout.columns["failed"] for layout in layouts):
        if key(heading) in keys_of("headings", "censored") and {"yes", "no"} & set(meanings):
            raise RefusedFile(
                f"under {shown(heading)}, 1 means a suspension in some programs and a failure in others. "
                f'Head the column "failed". {_HOW_TO_MARK}'
            )
    codes = (
        meaning is None and bool(re.fullmatch(r"-?\d+", text))
        for text, meaning in zip(texts, meanings, strict=True)
    )
    is_code = cells.spread(codes, pl.Boolean)
    if is_code.sum() >= max(2, rows.height / 10):
        raise RefusedFile(
            f"failed holds numbers other than 0 and 1, the first on {place(rows, is_code)}, so 1 may "
            f"not mean one failure. {_HOW_TO_MARK} Put numbers of units under count."
        )
    problems = (
        None if meaning else f"failed {f'{shown(text)} is not known' if text else 'is empty'}. {_HOW_TO_MARK}"
        for text, meaning in zip(texts, meanings, strict=True)
    )
    failed = (meaning in ("yes", "failed") if meaning else None for meaning in meanings)
    return pl.DataFrame(
        {"failed": cells.spread(failed, pl.Boolean), "problem": cells.spread(problems, pl.String)}
    )


def _meaning(text: str) -> str | None:
    if not re.fullmatch(r"\d|[^\W\d][^\d?]*", text):
        return None
    return next(
        (name for name in ("yes", "no", "failed", "suspended") if key(text) in keys_of("cells", name)), None
    )
