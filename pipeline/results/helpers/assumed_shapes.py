"""The shape that Weibayes takes as known: the configured one, or else the lab's, or else the family's."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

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


class AssumedShapes:
    def __init__(self, models: Sequence[Model], lab_shapes: Mapping[str, float]) -> None:
        self._families, self._lab_shapes = Families(models), lab_shapes

    def of(self, model: Model) -> AssumedShape | NoEstimate:
        if model.weibayes_shape is not None:
            return AssumedShape(model.weibayes_shape, "configured", CONFIGURED)
        if model.name in self._lab_shapes:
            return AssumedShape(self._lab_shapes[model.name], "lab", FROM_LAB)
        if model.family is None:
            return NoEstimate(NO_SHAPE)
        if isinstance(common := self._families.shape(model), NoEstimate):
            return common
        caveat = Remark(
            "shape_from_family",
            "The shape comes from {count} failures of other models in the family; "
            "the limits take it as exact.",
            count=common.failures,
        )
        return AssumedShape(common.shape, "family", caveat)
