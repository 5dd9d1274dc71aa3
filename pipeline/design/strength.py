"""Compare a stress with a strength, both normal and independent."""

import math
from typing import Self

from pydantic import model_validator
from scipy.special import ndtr

from pipeline.config.section import Section
from pipeline.design.values import Amount, Number


class Normal(Section):
    mean: Number
    sd: Amount


class StressStrength(Section):
    stress: Normal
    strength: Normal

    @model_validator(mode="after")
    def _has_spread(self) -> Self:
        if max(self.stress.sd, self.strength.sd) < 1e-100:
            raise ValueError("the stress or the strength must have an sd above 0")
        return self

    @property
    def margin(self) -> float:
        """Return z = (μ_strength − μ_stress) / √(σ²_strength + σ²_stress)."""
        return (self.strength.mean - self.stress.mean) / math.hypot(self.strength.sd, self.stress.sd)

    @property
    def failure_probability(self) -> float:
        """Return the chance Φ(−z) that stress exceeds strength."""
        return float(ndtr(-self.margin))
