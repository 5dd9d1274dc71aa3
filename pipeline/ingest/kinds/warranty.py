"""A warranty column that holds the day the warranty ends, not the day it starts."""

from collections.abc import Sequence

import polars as pl

from pipeline.ingest.context import Context, place, refusal, shown
from pipeline.ingest.reading import Layout
from pipeline.ingest.values.distinct import Distinct
from pipeline.ingest.vocabulary import key, keys_of

_WHAT_TO_DO = 'If it holds the day the warranty ends, put this (or "start" if it does not)'
_LEAST_ROWS = 3
_NOTABLE_SHARE = 0.1


def warranty_start(
    dates: pl.DataFrame, spellings: pl.Series, layouts: Sequence[Layout], context: Context
) -> pl.DataFrame:
    """The `in_service` dates, moved back by each model's warranty if they are its end."""
    if context.settings.warranty_date is None:
        for heading in (layout.columns.get("in_service", "") for layout in layouts):
            if key(heading) in keys_of("headings", "warranty_end"):
                raise refusal(
                    f"{shown(heading)} is the only column that can give in_service. {_WHAT_TO_DO}",
                    context.setting("warranty_date", "end"),
                )
    if context.settings.warranty_date != "end":
        return dates
    models = Distinct(spellings)
    back = models.spread(
        (f"-{context.config.for_model(m).warranty_months}mo" for m in models.values), pl.String
    )
    day = pl.col("day")
    first_day = pl.when("is_month").then(day.dt.month_start()).otherwise(day)
    is_future = first_day > context.today
    dates = dates.with_columns(day.dt.offset_by(pl.lit(back)))
    if soonest := dates.filter(is_future).select(first_day.min()).item():
        context.is_future(soonest)
    too_late = pl.format(
        "the warranty would start on {}, in the future. Correct the date or warranty_months.", day
    )
    return dates.with_columns(
        problem=pl.when(day.is_null()).then("problem").when(is_future).then(too_late),
        state=pl.when(day.is_null())
        .then("state")
        .when(is_future)
        .then(pl.lit("future"))
        .otherwise(pl.lit("ok")),
    )


def notice_end_dates(
    rows: pl.DataFrame, in_service: pl.Series, received: pl.Series, context: Context
) -> None:
    """A unit can't come in before it is sold, but it does come in before its warranty ends."""
    is_later = in_service > received
    later, dated = int(is_later.sum()), is_later.count()
    if context.settings.warranty_date or later < 2:
        return
    if later >= _LEAST_ROWS and 2 * later > dated:
        raise refusal(
            f"in {later:,} of {dated:,} rows (the first on {place(rows, is_later)}) the in-service date is "
            f"after the day received. {_WHAT_TO_DO}",
            context.setting("warranty_date", "end"),
        )
    if later >= _NOTABLE_SHARE * dated:
        what = "the in-service date is after the day received. If the column holds the warranty's end, "
        context.warn_of(rows, is_later, what + 'all ages are wrong: set warranty_date = "end".')
