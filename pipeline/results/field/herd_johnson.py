"""results.herd_johnson."""

from collections.abc import Sequence

import polars as pl

from pipeline.results.helpers.columns import FAILURE_AGE
from pipeline.results.helpers.method import NO_ROWS, Rows, tabulate
from pipeline.results.helpers.model import Model
from pipeline.stats.estimate import NoEstimate
from pipeline.stats.herd_johnson import herd_johnson
from pipeline.store.tables import MODEL, Table, number, probability

TABLE = Table(
    "results.herd_johnson",
    "One row per model and failure age: the points of the Weibull plot. The line is in `results.weibull`.",
    (
        MODEL,
        *FAILURE_AGE,
        probability("reliability", "The Herd–Johnson estimate after that age's last failure."),
        number("log_hazard", "ln(−ln `reliability`): the point's height on Weibull paper."),
    ),
    group="estimates",
)


def compute(models: Sequence[Model]) -> pl.DataFrame:
    return tabulate(TABLE, models, _rows)


def _rows(model: Model) -> Rows:
    points = herd_johnson(model.life)
    if isinstance(points, NoEstimate):
        return NO_ROWS
    return {column.name: getattr(points, column.name) for column in TABLE.columns if column != MODEL}
