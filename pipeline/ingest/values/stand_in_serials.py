"""Warn of a centre's own placeholder serials, such as 123456, which would pass for one much-repaired unit."""

import polars as pl

from pipeline.ingest.context import Context, shown, toml_value

_TOO_MANY_VISITS = 25
_MOST_WARNINGS = 3


def warn_of_stand_ins(serials: pl.DataFrame, in_service: pl.Series, context: Context) -> None:
    suspects = _sold_twice(serials, in_service) + (
        _much_repaired(serials) if context.kind == "service" else []
    )
    for serial in dict.fromkeys(suspects):
        about = (
            f"the serial is {shown(serial)}. If that stands for no serial, add it to no_serial under [words]."
        )
        context.warn_of(serials["serial"] == serial, about)
        listed = toml_value([*context.config.words.no_serial, serial])
        context.hint(f"The serial {shown(serial)} may be a placeholder.", f"[words]\nno_serial = {listed}")


def _much_repaired(serials: pl.DataFrame) -> list[str]:
    counts = serials.filter(~pl.col("is_masked"))["serial"].drop_nulls().value_counts()
    common = counts.filter(
        pl.col("count") >= pl.max_horizontal(_TOO_MANY_VISITS, 10 * pl.col("count").median())
    )
    return common.sort("count", "serial", descending=True)["serial"].head(_MOST_WARNINGS).to_list()


def _sold_twice(serials: pl.DataFrame, in_service: pl.Series) -> list[str]:
    """Return the serials without a digit that went into service on different days."""
    wordy = serials.with_columns(day=in_service).filter("is_wordy")
    days = wordy.group_by("serial_key").agg(pl.col("serial").first(), pl.col("day").drop_nulls().n_unique())
    several = days.filter(pl.col("day") > 1).sort("day", "serial", descending=True)
    return several["serial"].head(_MOST_WARNINGS).to_list()
