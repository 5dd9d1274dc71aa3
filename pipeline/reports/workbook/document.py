"""Render the workbook of long tables. This reads no home or warehouse, so it can run on another machine."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import polars as pl

from pipeline import __version__
from pipeline.common.filenames import short_hash
from pipeline.reports.data.redaction import HIDDEN
from pipeline.reports.workbook.tables import NEVADA_CHART, Extract
from pipeline.reports.workbook.xlsx import Sheet, xlsx

_LONGEST_NAME = 31
_COHORT = ["model", "sales_month", "units_sold"]
_INTRODUCTION = (
    f"Made by Fieldlife {__version__}. Ages, exposure and rates are in hours, or in a life file's own unit. "
    "A figure that can't be estimated is empty, with the reason in `status`. A table without rows has no "
    f"sheet. {HIDDEN} stands for words that are withheld."
)


def render_workbook(extracts: Sequence[Extract]) -> bytes:
    shown = [
        _nevada_chart(one) if one.source.name == NEVADA_CHART else (one, _sheet(one)) for one in extracts
    ]
    about = Sheet("About", ("sheet", "column", "holds"), list(_contents(shown)))
    return xlsx([about, *(sheet for _, sheet in shown)])


def _sheet(extract: Extract) -> Sheet:
    name, rows = extract.source.name, extract.rows
    if len(name) > _LONGEST_NAME:
        name = f"{name[: _LONGEST_NAME - 9]}-{short_hash(name)}"
    warning = None
    if rows.height < extract.total:
        where = "after" if rows["model"].n_unique() > 1 else "in or after"
        warning = (
            f"This sheet is cut for its size: it has {rows.height:,} of {extract.total:,} rows, and stops "
            f"{where} the model {rows['model'][-1]}. {extract.source.table} in the warehouse has them all."
        )
    return Sheet(name, rows.columns, rows.rows(), warning, frozen_columns=1)


def _nevada_chart(extract: Extract) -> tuple[Extract, Sheet]:
    """Pivot the returns into a Nevada chart, with sales months down and return months across."""
    import pandas as pd

    cells = extract.rows.with_columns(pl.col("sales_month", "return_month").cast(pl.Datetime)).to_pandas()
    returns = cells["return_month"].dropna()
    months = pd.date_range(returns.min(), returns.max(), freq="MS") if len(returns) else pd.DatetimeIndex([])
    chart = cells.pivot(index=_COHORT, columns="return_month", values="failures").reindex(columns=months)
    table = chart.reset_index()
    table["sales_month"] = table["sales_month"].dt.date
    columns = {name: extract.source.columns[name] for name in _COHORT}
    columns["YYYY-MM"] = "The units that first failed in that month; empty if none is on record."
    source = replace(extract.source, about="One row per installed base and sales month.", columns=columns)
    sheet = replace(
        _sheet(extract),
        headings=[*_COHORT, *months.strftime("%Y-%m")],
        rows=table.astype(object).where(table.notna(), None).to_numpy().tolist(),
        frozen_columns=len(_COHORT),
    )
    return replace(extract, source=source), sheet


def _contents(shown: Sequence[tuple[Extract, Sheet]]) -> Iterator[tuple[str | None, str | None, str]]:
    """Yield the rows of `About`: the notes on cut sheets, then the sheets, then their columns."""
    yield None, None, _INTRODUCTION
    yield from ((sheet.name, None, sheet.warning) for _, sheet in shown if sheet.warning)
    yield from ((sheet.name, None, extract.source.about) for extract, sheet in shown)
    for extract, sheet in shown:
        yield from ((sheet.name, name, about) for name, about in extract.source.columns.items())
