"""Reads an ordinary CSV file."""

from datetime import date

import polars as pl

from pipeline.config import Config
from pipeline.config.reading import FIELDS, Kind
from pipeline.errors import RefusedFile
from pipeline.ingest.columns import TEXT_COLUMNS, TYPED_COLUMNS, conform
from pipeline.ingest.reading import Layout, Reading

_HEADINGS = {
    "Продукт": "product",
    "Модел": "model",
    "Сериен номер": "serial",
    "Дата на приемане": "received",
    "Дата на предаване": "returned",
    "Гаранция": "in_service",
    "Статус": "status",
    "Коментар": "comment",
}


def read_file(data: bytes, *, kind: Kind, path: str, centre: str, config: Config, today: date) -> Reading:
    try:
        content, encoding = data.decode("utf-8-sig"), "utf-8"
    except UnicodeDecodeError:
        content, encoding = data.decode("cp1251", "replace"), "cp1251"
    separator = max(",;", key=content.partition("\n")[0].count)
    try:
        cells = pl.read_csv(content.encode(), separator=separator, infer_schema=False)
    except pl.exceptions.PolarsError:
        raise RefusedFile("it holds no table.") from None
    cells = cells.rename(_HEADINGS, strict=False)
    mapped = {f: f for f in FIELDS[kind] if f in cells.columns}
    if not mapped:
        raise RefusedFile("it has no known heading.")
    names = {c.name for c in TEXT_COLUMNS[kind] + TYPED_COLUMNS[kind]} - mapped.keys()
    rows = cells.select(*mapped).with_columns(pl.lit(None, pl.String).alias(n) for n in names)
    rows = rows.with_columns(line=pl.int_range(2, pl.len() + 2))
    c = pl.col
    typed = rows.with_columns(
        *(
            pl.coalesce(c(n).str.to_date(f, strict=False) for f in ("%d.%m.%Y", "%Y-%m-%d"))
            for n in ("received", "returned", "in_service", "retired")
            if n in rows.columns
        ),
        spelling=c("model"),
    )
    if kind == "service":
        typed = typed.with_columns(
            serial_key=c("serial"),
            is_masked=c("serial").str.contains(r"\*").fill_null(False),
            is_failure=c("status").is_in(["ремонт", "repair", "replaced"]),
            is_external=False,
            problem=pl.when(c("received").is_null()).then(pl.lit("received is not a date.")),
            in_service_problem=pl.when(c("in_service").is_null()).then(pl.lit("in_service is empty.")),
        )
    elif kind == "sales":
        typed = typed.with_columns(
            serial_key=c("serial"), is_month=False, quantity=c("quantity").fill_null("1")
        )
    else:
        typed = typed.with_columns(
            entry=c("entry").fill_null("0"),
            age=c("time"),
            failed=c("failed") == "1",
            units=c("count").fill_null("1"),
        )
    layout = Layout(None, "csv", encoding, separator, 1, mapped, (), rows.height, {})
    return Reading(
        conform(rows, TEXT_COLUMNS[kind]), conform(typed, TYPED_COLUMNS[kind]), (layout,), (), (), (), None
    )
