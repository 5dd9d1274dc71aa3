"""Borrow a shape or a prior from a model's siblings: its family's models of the same population and unit."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from typing import NamedTuple, Self

import numpy as np
import polars as pl
from numpy.typing import NDArray

from pipeline.results.helpers.inputs import Shared
from pipeline.results.helpers.model import MODELS, Model
from pipeline.stats.estimate import OK, Counts, Floats, NoEstimate
from pipeline.stats.family_prior import family_priors
from pipeline.stats.weibull.family_shape import FamilyShape, family_shapes

# Invalid totals are reported in that model's own rows, and must not cost its siblings theirs.
_IS_VALID = pl.all_horizontal(pl.col("exposure", "failures") >= 0) & pl.col("exposure").is_finite()


class Starts(NamedTuple):
    """A prior for each month of a model. α and β are 0 where the status is not `ok`."""

    alpha: Floats
    beta: Floats
    siblings: Counts
    status: NDArray[np.object_]

    @classmethod
    def flat(cls, months: int) -> Self:
        """Return the priors of a model that borrows nothing."""
        status = np.full(months, OK, dtype=object)
        return cls(np.zeros(months), np.zeros(months), np.zeros(months, dtype=np.int64), status)


class Families:
    """The families of all models, each worked out whole when one of its models first asks."""

    def __init__(self, models: Mapping[str, Model]) -> None:
        self._models = models.values()
        self._shapes = cache(self._family_shapes)
        self._starts = cache(self._family_starts)

    def shape(self, model: Model) -> FamilyShape | NoEstimate:
        return self._shapes(model.family, model.life_unit, model.population)[model.name]

    def starts(self, model: Model) -> Starts:
        """Return the priors from the siblings as they stood in each of the model's months."""
        return self._starts(model.family, model.life_unit)[model.name]

    def _members(self, family: str | None, unit: str) -> list[Model]:
        return [model for model in self._models if (model.family, model.life_unit) == (family, unit)]

    def _family_shapes(
        self, family: str | None, unit: str, population: str
    ) -> dict[str, FamilyShape | NoEstimate]:
        lives = {}
        for model in self._members(family, unit):
            # An invalid life table is reported in that model's own rows.
            with suppress(ValueError):
                if model.population == population:
                    lives[model.name] = model.life
        return dict(zip(lives, family_shapes(list(lives.values())), strict=True))

    def _family_starts(self, family: str | None, unit: str) -> dict[str, Starts]:
        members = self._members(family, unit)
        heights = [model.months.height for model in members]
        totals = pl.concat(model.months for model in members).with_row_index("row")
        totals = totals.with_columns(model=np.repeat(np.arange(len(members)), heights))
        starts = Starts.flat(totals.height)
        for alike in totals.filter(_IS_VALID).partition_by("population"):
            cells = tuple(alike[key].rank("dense").to_numpy() - 1 for key in ("month", "model"))
            failures, exposure = np.zeros((2, alike["month"].n_unique(), alike["model"].n_unique()))
            failures[cells], exposure[cells] = alike["failures"].to_numpy(), alike["exposure"].to_numpy()
            priors = family_priors(failures, exposure)
            for name, column in starts._asdict().items():
                column[alike["row"].to_numpy()] = np.ma.filled(getattr(priors, name), 0)[cells]
        parts = (np.split(column, np.cumsum(heights[:-1], dtype=int)) for column in starts)
        return {model.name: own for model, own in zip(members, map(Starts, *parts), strict=True)}


FAMILIES = Shared(Families, models=MODELS)
