"""results.kaplan_meier."""

from collections.abc import Sequence

import polars as pl

from pipeline.results.helpers.columns import FAILURE_AGE
from pipeline.results.helpers.method import NO_ROWS, Rows, tabulate
from pipeline.results.helpers.model import Model
from pipeline.stats.estimate import NoEstimate
from pipeline.store.tables import MODEL, Table, number, probability

TABLE = Table(
    "results.kaplan_meier",
    "One row per model and failure age: the Kaplan–Meier curve; see also `results.kaplan_meier_summary`.",
    (
        MODEL,
        *FAILURE_AGE,
        probability("reliability", "The probability of surviving past that age."),
        number("std_error", "Greenwood's standard error; NULL, like the limits, where `reliability` is 0."),
        probability("lower", "The lower log-log limit, two-sided at `interval_level`."),
        probability("upper", "The upper log-log limit."),
        probability("linear_lower", "`reliability` − z × `std_error`, at least 0."),
        probability("linear_upper", "`reliability` + z × `std_error`, at most 1."),
    ),
    group="estimates",
)


def compute(models: Sequence[Model]) -> pl.DataFrame:
    return tabulate(TABLE, models, _rows)


def _rows(model: Model) -> Rows:
    curve = model.kaplan_meier
    if isinstance(curve, NoEstimate):
        return NO_ROWS
    return {column.name: getattr(curve, column.name) for column in TABLE.columns if column != MODEL}
