"""Handle a warranty column that holds the day the warranty ends, not the day it starts."""

import polars as pl

from pipeline.ingest.context import Context, refusal, shown, toml_value
from pipeline.ingest.tables.headings import has_word, is_called
from pipeline.ingest.values.distinct import Distinct
from pipeline.ingest.vocabulary import key, keys_of

_WHAT_TO_DO = 'If it holds the day the warranty ends, put this (or "start" if it does not)'
_LEAST_ROWS = 3
_NOTABLE_SHARE = 0.1


def warranty_start(dates: pl.DataFrame, spellings: pl.Series, context: Context) -> pl.DataFrame:
    """Return the `in_service` dates, moved back by each model's warranty if they are its end."""
    if context.settings.warranty_date is None:
        for heading in context.headings("in_service"):
            if any(end in key(heading) for end in keys_of("headings", "warranty_end")):
                raise refusal(
                    f"{shown(heading)} is the only column that can give in_service. {_WHAT_TO_DO}",
                    context.setting("warranty_date", "end"),
                )
    if context.settings.warranty_date != "end":
        return dates
    for heading in _other_headings(context):
        context.notes.append(
            f"{shown(heading)} is read as the day in service: warranty_date does not move it. If it holds "
            "the day the warranty ends, name it in columns.in_service."
        )
    if not (is_end := _are_ends(context)).any():
        return dates
    moved = _moved_back(dates.with_columns(pl.when(is_end).then("day")), spellings, context)
    return moved.with_columns(day=pl.when(is_end).then("day").otherwise(dates["day"]))


def _may_hold_end(heading: str, context: Context) -> bool:
    """Return whether a column may be the warranty's end. A centre's files may have a purchase date too."""
    configured = context.settings.columns.get("in_service")
    if is_called(heading, "in_service") or (configured and is_called(heading, configured)):
        return True
    is_warranty = any(word in key(heading) for word in keys_of("headings", "warranty_words"))
    return is_warranty and not has_word(heading, "start_words")


def _are_ends(context: Context) -> pl.Series:
    are_ends = [_may_hold_end(heading, context) for heading in context.headings("in_service")]
    return context.by_row(are_ends, pl.Boolean)


def _other_headings(context: Context) -> list[str]:
    return [name for name in context.headings("in_service") if name and not _may_hold_end(name, context)]


def _moved_back(dates: pl.DataFrame, spellings: pl.Series, context: Context) -> pl.DataFrame:
    models = Distinct(spellings)
    back = models.spread(f"-{context.config.for_model(m).warranty_months}mo" for m in models.values)
    day = pl.col("day")
    first_day = pl.when("is_month").then(day.dt.month_start()).otherwise(day)
    is_future = first_day > context.today
    dates = dates.with_columns(day.dt.offset_by(pl.lit(back)))
    if soonest := dates.filter(is_future).select(first_day.min()).item():
        context.note_future(soonest)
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


def notice_end_dates(in_service: pl.Series, received: pl.Series, context: Context) -> None:
    """Catch warranty end dates: a unit can come in before its warranty ends, but not before its sale."""
    is_later, setting = in_service > received, context.setting("warranty_date", "end")
    if context.settings.warranty_date == "end":
        is_later = pl.select(pl.when(~_are_ends(context)).then(is_later)).to_series()
    if others := _other_headings(context):
        setting += f"\ncolumns.in_service = {toml_value(others[0])}"
    later, dated = int(is_later.sum()), is_later.count()
    if context.settings.warranty_date == "start" or later < 2:
        return
    if later >= _LEAST_ROWS and 2 * later > dated:
        raise refusal(
            f"in {later:,} of {dated:,} rows (the first on {context.place(is_later)}) the in-service date is "
            f"after the day received. {_WHAT_TO_DO}",
            setting,
        )
    if later >= _NOTABLE_SHARE * dated:
        what = "the in-service date is after the day received. If the column holds the warranty's end, "
        keys = " and ".join(setting.splitlines()[1:])
        context.warn_of(is_later, f"{what}all ages are wrong: set {keys}.")
