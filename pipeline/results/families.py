"""What a model borrows from its siblings: the models of its family with the same population and unit."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from functools import cache
from typing import NamedTuple

import numpy as np
import polars as pl

from pipeline.results.model import Model
from pipeline.stats.estimate import NoEstimate
from pipeline.stats.family_prior import family_priors
from pipeline.stats.weibull.family_shape import FamilyShape, family_shapes

# Invalid totals are reported in that model's own rows, and must not cost its siblings theirs.
_IS_VALID = pl.all_horizontal(pl.col("exposure", "failures") >= 0) & pl.col("exposure").is_finite()


class Start(NamedTuple):
    """The siblings' prior for one model and month."""

    alpha: float | None
    beta: float | None
    siblings: int
    status: str


class Families:
    """Works out a whole family the first time one of its models asks."""

    def __init__(self, models: Sequence[Model]) -> None:
        self._models = models
        self._shapes = cache(self._family_shapes)
        self._starts = cache(self._family_starts)

    def shape(self, model: Model) -> FamilyShape | NoEstimate:
        return self._shapes(model.family, model.life_unit, model.population)[model.name]

    def starts(self, model: Model) -> list[Start]:
        """One for each of the model's months, from the siblings as they stood in that month."""
        return [
            self._starts(model.family, model.life_unit, population)[model.name, month]
            for month, population in zip(
                model.months["month"].to_list(), model.months["population"].to_list(), strict=True
            )
        ]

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

    def _family_starts(self, family: str | None, unit: str, population: str) -> dict[tuple[str, date], Start]:
        totals = pl.concat(
            model.months.with_columns(model=pl.lit(model.name)) for model in self._members(family, unit)
        ).filter(pl.col("population") == population, _IS_VALID)
        cells = tuple(totals[key].rank("dense").to_numpy() - 1 for key in ("month", "model"))
        failures, exposure = np.zeros((2, totals["month"].n_unique(), totals["model"].n_unique()))
        failures[cells], exposure[cells] = totals["failures"].to_numpy(), totals["exposure"].to_numpy()
        priors = family_priors(failures, exposure)
        fields = (getattr(priors, name)[cells].tolist() for name in Start._fields)
        return dict(zip(totals.select("model", "month").iter_rows(), map(Start, *fields), strict=True))
