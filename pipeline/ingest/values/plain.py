"""Parse the plain fields of service and sales files, each by its declared type."""

from collections.abc import Mapping

import polars as pl

from pipeline.common.fields import Field
from pipeline.ingest.context import Context
from pipeline.ingest.values.dates import valid_days
from pipeline.ingest.values.names import free_text, label
from pipeline.ingest.values.numbers import read_optional_numbers


def read_plain_fields(
    rows: pl.DataFrame, dates: Mapping[str, pl.DataFrame], context: Context
) -> list[pl.Series]:
    """Return a column for each plain field, and warn of wrong cells. `dates` comes from `read_dates`."""
    fields = [field for field in context.fields.values() if field.is_plain]
    numbers = read_optional_numbers(rows, [field for field in fields if field.is_numeric], context)
    outcome = f"The {'visit' if context.kind == 'service' else 'sale'} counts without it."
    columns = []
    for field in fields:
        if field.is_numeric:
            column, is_wrong = numbers[field.name]
            what = f"is no plain {_number_name(field)} from 0 to {field.most:,}"
            context.warn_of(is_wrong, f"{field.name} {what}. {outcome}")
        elif field.type == "date":
            column = valid_days(dates[field.name])
            is_wrong = dates[field.name]["state"].is_in(["unreadable", "future"])
            context.warn_of(is_wrong, f"{field.name} is unreadable or in the future. {outcome}")
        else:
            column = (label if field.type == "label" else free_text)(rows[field.name])
        columns.append(column.alias(field.name))
    return columns


def _number_name(field: Field) -> str:
    name = "whole number" if field.type == "count" else "number"
    return f"{name} of {field.unit}" if field.unit else name
