"""Estimate reliability by Kaplan and Meier's product limit."""

from dataclasses import dataclass

import numpy as np

from pipeline.stats.estimate import (
    Counts,
    Floats,
    Limits,
    Masked,
    NoEstimate,
    check_positive,
    check_probability,
    masked,
    normal_score,
    tail,
)
from pipeline.stats.life_data import LifeData

# A product of fractions that is exactly 0.9 or 0.5 may come out a rounding error above it.
_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class KaplanMeier:
    """The curve, with an element per failure age. The error and the limits are masked where R is 0."""

    data: LifeData
    level: float
    age: Floats
    at_risk: Counts
    failures: Counts
    reliability: Floats
    std_error: Masked
    lower: Masked
    upper: Masked
    linear_lower: Masked
    linear_upper: Masked
    observed_to: float
    """The age up to which some unit was always at risk. Past it the curve is conditional or unknown."""

    def life(self, fraction: float) -> float | None:
        """Return the first age by which that fraction has failed; None if it is not reached."""
        check_probability("fraction", fraction)
        ages = self.age[(self.reliability <= 1 - fraction + _ROUNDING) & (self.age <= self.observed_to)]
        return float(ages[0]) if ages.size else None

    def reliability_at(self, age: float) -> float | None:
        check_positive("age", age)
        if age > self.observed_to:
            return None
        return float(self.reliability[self.age <= age].min(initial=1))

    def reliability_limits(self, age: float) -> Limits:
        """Return the log-log limits at that age, or binomial ones before the first failure.

        There Greenwood's variance is 0, so the lower is ((1 − level)/2)^(1/n), n the fewest at risk so far.
        """
        if self.reliability_at(age) is None:
            return Limits()
        if steps := int((self.age <= age).sum()):
            return Limits(*(side[steps - 1 : steps].tolist()[0] for side in (self.lower, self.upper)))
        fewest = int(self.data.at_risk(np.minimum(_changes(self.data), age)).min())
        return Limits(tail(self.level) ** (1 / fewest), 1.0)


def kaplan_meier(data: LifeData, level: float = 0.95) -> KaplanMeier | NoEstimate:
    """Estimate R = Π (1 − d/n), with Greenwood's variance R² V, V = Σ d / (n (n − d)).

    Log-log limits are R^exp(±z √V / ln R); linear ones are R ± z R √V, clipped to [0, 1].
    """
    z = normal_score(level)
    if obstacle := data.obstacle():
        return obstacle
    age, at_risk, failures = data.risk_table
    positive = np.logical_and.accumulate(failures < at_risk)
    hazard = np.where(positive, failures / at_risk, 0.5)
    log_r = np.log1p(-hazard).cumsum()
    r = np.where(positive, np.exp(log_r), 0.0)
    spread = np.sqrt((hazard / (1 - hazard) / at_risk).cumsum())

    return KaplanMeier(
        data=data,
        level=level,
        age=age,
        at_risk=at_risk,
        failures=failures,
        reliability=r,
        std_error=masked(r * spread, positive),
        lower=masked(np.exp(log_r * np.exp(-z * spread / log_r)), positive),
        upper=masked(np.exp(log_r * np.exp(z * spread / log_r)), positive),
        linear_lower=masked(np.maximum(r * (1 - z * spread), 0), positive),
        linear_upper=masked(np.minimum(r * (1 + z * spread), 1), positive),
        observed_to=_observed_to(data),
    )


def _observed_to(data: LifeData) -> float:
    if not data.has_late_entry:
        return data.oldest
    changes = _changes(data)
    return float(changes[np.logical_and.accumulate(data.at_risk(changes) > 0)].max(initial=0))


def _changes(data: LifeData) -> Floats:
    """Return the ages just after which the number at risk may change."""
    ages = np.union1d(data.entry, data.age)
    return ages[ages > 0]
