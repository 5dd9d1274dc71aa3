"""Visits to a service centre."""

from collections.abc import Sequence

import polars as pl

from pipeline.ingest.context import Context, shown, toml_value
from pipeline.ingest.kinds.warranty import notice_end_dates, warranty_start
from pipeline.ingest.reading import Hint, Layout
from pipeline.ingest.values.dates import read_dates, warn_of_one_day
from pipeline.ingest.values.names import free_text, label, read_identifiers, read_serials, read_spellings
from pipeline.ingest.values.numbers import read_hours
from pipeline.ingest.values.statuses import read_verdicts

_NO_COLUMN = "the file has no column for in_service. Add one, or give the unit's sale in a sales file."
_SHIFTED = (
    "the row is short of cells and a date can't be read, so they may have shifted. Add the missing cell."
)
_TOO_MANY_VISITS = 25
_ONE_DAY_SHARE = 0.2


def type_service(rows: pl.DataFrame, layouts: Sequence[Layout], context: Context) -> pl.DataFrame:
    names, serials = read_spellings(rows, context), read_serials(rows, context)
    dates, verdicts = read_dates(rows, context), read_verdicts(rows, context)
    received = _sound_days(dates["received"])
    notice_end_dates(rows, dates["in_service"]["day"], received, context)
    start = warranty_start(dates["in_service"], names["spelling"], layouts, context)
    in_service = _sound_days(start)

    returned = _sound_days(dates["returned"])
    is_wrong = dates["returned"]["state"].is_in(["unreadable", "future"]) | (returned < received).fill_null(
        False
    )
    what = "the return date is unreadable, future or before the day received. The visit counts without it."
    context.warn_of(rows, is_wrong, what)

    _warn_of_one_serial(rows, serials, context)
    is_first_visit = serials["serial_key"].is_first_distinct() | serials["serial_key"].is_null()
    warn_of_one_day(
        rows.select("sheet", "line").filter(is_first_visit),
        in_service.filter(is_first_visit),
        _ONE_DAY_SHARE,
        context,
    )
    is_shifted = rows["is_short"] & (
        (start["state"] == "unreadable") | (dates["returned"]["state"] == "unreadable")
    )
    return serials.with_columns(
        names["spelling"],
        verdicts["is_failure"],
        verdicts["is_external"],
        *(free_text(rows[field]) for field in ("status", "product", "comment")),
        *(label(rows[field]).alias(field) for field in ("module", "cause", "region")),
        *read_hours(rows, layouts, context),
        problem=pl.coalesce(
            pl.when(is_shifted).then(pl.lit(_SHIFTED)),
            names["problem"],
            dates["received"]["problem"],
            verdicts["problem"],
        ),
        received=received,
        returned=pl.when(~is_wrong).then(returned),
        in_service=in_service,
        in_service_problem=pl.when(rows["in_service"].is_null())
        .then(pl.lit(_NO_COLUMN))
        .otherwise(start["problem"]),
        ticket=read_identifiers(rows, "ticket", context)["text"],
    )


def _sound_days(dates: pl.DataFrame) -> pl.Series:
    return dates.select(pl.when(pl.col("state") == "ok").then("day")).to_series()


def _warn_of_one_serial(rows: pl.DataFrame, serials: pl.DataFrame, context: Context) -> None:
    """A centre's own placeholder, such as 123456, would pass for one much-repaired unit."""
    counts = serials.filter(~pl.col("is_masked"))["serial"].drop_nulls().value_counts()
    common = counts.filter(
        pl.col("count") >= pl.max_horizontal(_TOO_MANY_VISITS, 10 * pl.col("count").median())
    )
    for serial in common.sort("count", "serial", descending=True).head(3)["serial"]:
        about = (
            f"the serial is {shown(serial)}. If that stands for no serial, add it to no_serial under [words]."
        )
        context.warn_of(rows, serials["serial"] == serial, about)
        listed = toml_value([*context.config.words.no_serial, serial])
        context.hints.append(
            Hint(f"The serial {shown(serial)} may be a placeholder.", f"[words]\nno_serial = {listed}")
        )
