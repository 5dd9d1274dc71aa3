"""results.turnbull."""

from collections.abc import Sequence

import polars as pl

from pipeline.results.method import NO_ROWS, Rows, tabulate
from pipeline.results.model import Model
from pipeline.stats.estimate import OK, NoEstimate
from pipeline.stats.lab.turnbull import turnbull
from pipeline.tables import MODEL, STATUS, Table, number, probability

TABLE = Table(
    "results.turnbull",
    "One row per model with inspection intervals, and span of age in which Turnbull's curve falls. The data "
    "don't say how it falls within a span; between spans it is level.",
    (
        MODEL,
        STATUS,
        number("start", "The age at which the span starts; equal to `age` for an exact failure age."),
        number("age", "The age at which it ends."),
        probability("mass", "The share of all units that fail within it."),
        probability("reliability", "The share still working at `age`."),
        number(
            "log_hazard", "ln(−ln `reliability`), the height on Weibull paper; NULL once all have failed."
        ),
    ),
)


def compute(models: Sequence[Model]) -> pl.DataFrame:
    return tabulate(TABLE, models, _rows)


def _rows(model: Model) -> Rows:
    if not model.has_intervals:
        return NO_ROWS
    if isinstance(curve := turnbull(model.life), NoEstimate):
        return {"status": curve.status}
    return vars(curve) | {"status": OK, "log_hazard": curve.log_hazard}
