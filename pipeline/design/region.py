"""Find the ambient temperatures and loads at which the device keeps under a failure rate."""

from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from pipeline.config.section import Section
from pipeline.design.formula import Curve, batches
from pipeline.design.prediction import Prediction
from pipeline.design.problems import refusal
from pipeline.design.values import Celsius, Listed, Positive
from pipeline.stats.estimate import Flags, Floats, Masked, masked

# Keeps a batch's arrays within the processor's cache.
_CELLS_A_BATCH = 50_000


class Region(Section):
    """The `[region]` table. A load multiplies every part's listed stresses, so 1 is the design itself."""

    rate_limit: Positive
    celsius: Listed[Celsius] = (20, 100)
    load: Listed[Annotated[float, Field(gt=0, le=100)]] = (0.2, 2)
    steps: Annotated[int, Field(ge=2, le=200)] = 50

    @model_validator(mode="after")
    def _are_ranges(self) -> Self:
        for key, ends in (("celsius", self.celsius), ("load", self.load)):
            if len(ends) != 2 or ends[0] >= ends[1]:
                raise ValueError(f"{key} must be two numbers, the lower first")
        return self


@dataclass(frozen=True)
class AllowedRegion:
    celsius: Floats
    load: Floats
    rate: Masked
    """The device's rate by temperature, then load; masked where some part is outside its range."""
    allowed: Flags
    rate_limit: float
    fixed_rate: float
    """The rate of the parts that answer to neither axis, such as those with a supplier's rate."""


def allowed_region(prediction: Prediction, region: Region) -> AllowedRegion:
    """Map λ(T, k), with each part warmer by T − the listed ambient, its stresses and self-heating times k."""
    ambient = prediction.conditions.celsius
    if ambient is None:
        raise refusal(
            "region", "needs the ambient at which the parts list holds. Set celsius under [conditions]."
        )
    celsius, load = (np.linspace(low, high, region.steps) for low, high in (region.celsius, region.load))
    parts = [part for part in prediction.parts if part.quantity]
    quantities = np.array([part.quantity for part in parts], dtype=float)
    rate = np.zeros((region.steps, region.steps))
    is_in_range = np.ones(rate.shape, dtype=bool)
    for places, batch in batches([part.formula for part in parts], _CELLS_A_BATCH // rate.size):
        duty = batch.duty.moved((celsius - ambient)[:, None], load)
        is_in_range &= duty.is_in_range.all(axis=0)
        # Whatever overflows is out of range, and masked.
        with np.errstate(all="ignore"):
            rate += np.tensordot(quantities[places], batch.rate_at(duty), axes=1)
    fixed = sum(p.rate for p in parts if not any(isinstance(f, Curve) for f in p.formula.factors.values()))
    allowed = is_in_range & (rate <= region.rate_limit)
    return AllowedRegion(celsius, load, masked(rate, is_in_range), allowed, region.rate_limit, fixed)
