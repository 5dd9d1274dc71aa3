"""Choose the shape that Weibayes takes as known: the configured one, else the lab's, else the family's."""

from typing import NamedTuple

import polars as pl

from pipeline.common.remarks import Remark
from pipeline.results.helpers.families import Families
from pipeline.results.helpers.model import Model
from pipeline.stats.estimate import NoEstimate

NO_SHAPE = Remark(
    "no_shape", "no shape to assume; set weibayes_shape, or a family whose other models have failures"
)

CONFIGURED = Remark("shape_configured", "The shape is the configured one; the limits take it as exact.")
FROM_LAB = Remark(
    "shape_from_lab", "The shape comes from the model's accelerated tests; the limits take it as exact."
)


class AssumedShape(NamedTuple):
    shape: float
    source: str
    caveat: Remark


def assumed_shape(model: Model, lent: pl.DataFrame, families: Families) -> AssumedShape | NoEstimate:
    """Choose the model's shape. `lent` holds the one that its accelerated tests offer, if any."""
    if model.weibayes_shape is not None:
        return AssumedShape(model.weibayes_shape, "configured", CONFIGURED)
    if not lent.is_empty():
        return AssumedShape(lent.item(), "lab", FROM_LAB)
    if model.family is None:
        return NoEstimate(NO_SHAPE)
    if isinstance(common := families.shape(model), NoEstimate):
        return common
    caveat = Remark(
        "shape_from_family",
        "The shape comes from {count} failures of other models in the family; the limits take it as exact.",
        count=common.failures,
    )
    return AssumedShape(common.shape, "family", caveat)
