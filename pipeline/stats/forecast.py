"""First failures to come among the units that are still working."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaincinv

from pipeline.stats.estimate import Counts, Floats, NoEstimate, check_amounts, tail
from pipeline.stats.life_data import LifeData
from pipeline.stats.weibull.fit import fit_weibull
from pipeline.stats.weibull.law import Weibull
from pipeline.stats.weibull.posterior import WeibullPosterior, weibull_posterior
from pipeline.stats.weibull.weibayes import weibayes

FEWEST_FOR_SHAPE = 5
FEW_FAILURES = 10
NO_FAILURES = NoEstimate("no unit has failed yet, so there is no law to forecast from")

# A Fibonacci lattice spreads few points evenly over the shape and the scale.
_LAWS, _LATTICE_STEP = 233, 144
_FUTURES_A_LAW = 16
_AGE_BANDS, _STAY_BANDS = 48, 24
_CERTAIN = 600


@dataclass(frozen=True, eq=False)
class Survivors:
    """Groups of working units: their age now, and the age after which a failure no longer counts."""

    age: Floats
    last_age: Floats
    count: Floats

    @classmethod
    def of(cls, age: ArrayLike, count: ArrayLike, last_age: ArrayLike = math.inf) -> Self:
        ages, last, units = np.broadcast_arrays(
            *(np.atleast_1d(np.asarray(column, dtype=float)) for column in (age, last_age, count))
        )
        check_amounts(age=ages, count=units)
        stays = (last > ages) & (units > 0)
        return cls(ages[stays], last[stays], units[stays])

    def ages_at(self, times: Floats) -> Floats:
        """By [time, group], with the present first."""
        return np.asarray(np.minimum(np.append(0, times)[:, None] + self.age, self.last_age))

    def banded(self, horizon: float) -> Self:
        """Like groups merged at their means. Bands are narrowest at young ages, where hazards bend most."""
        stay = np.minimum(self.last_age - self.age, horizon)
        age_band = np.floor(np.sqrt(self.age / (self.age.max(initial=0) or 1)) * _AGE_BANDS)
        bands = age_band * (_STAY_BANDS + 1) + np.floor(stay / horizon * _STAY_BANDS)
        band = np.unique(bands, return_inverse=True)[1]
        count = np.bincount(band, self.count).astype(float)
        age, stay = (np.bincount(band, self.count * values) / count for values in (self.age, stay))
        return replace(self, age=age, last_age=age + stay, count=count)


@dataclass(frozen=True, eq=False)
class Forecast:
    """An element per period."""

    expected: Floats
    lower: Counts
    upper: Counts


@dataclass(frozen=True, eq=False)
class Forecaster:
    law: Weibull
    """Gives the expected numbers."""
    is_shape_fitted: bool
    posterior: WeibullPosterior
    """Gives the limits."""

    @property
    def is_rough(self) -> bool:
        return not self.is_shape_fitted or self.posterior.failures < FEW_FAILURES

    def forecast(self, survivors: Survivors, times: ArrayLike, level: float) -> Forecast:
        """For the periods between successive `times`, which count from now.

        The limits are quantiles of simulated futures, from a fixed seed, and always hold the expected number.
        """
        edges = np.asarray(times, dtype=float)
        expected = expected_failures(self.law, survivors, edges)
        futures = self._futures(survivors.banded(float(edges[-1])), edges)
        lower, upper = np.quantile(futures, [tail(level), 1 - tail(level)], axis=0, method="inverted_cdf")
        lower, upper = np.minimum(lower, np.floor(expected)), np.maximum(upper, np.ceil(expected))
        return Forecast(expected, lower.astype(np.int64), upper.astype(np.int64))

    def _futures(self, survivors: Survivors, edges: Floats) -> Counts:
        """By [future, period]. Under one law a count is binomial, with the true mean and variance."""
        index, posterior = np.arange(_LAWS), self.posterior
        shape = np.searchsorted(posterior.weights.cumsum(), (index + 0.5) / _LAWS)
        size = gammaincinv(posterior.failures + 0.5, (index * _LATTICE_STEP % _LAWS + 0.5) / _LAWS)
        chances = _chances(posterior.hazards(survivors.ages_at(edges))[shape] * size[:, None, None])
        mean, squares = chances @ survivors.count, chances**2 @ survivors.count
        trials = np.divide(mean**2, squares, out=np.ones(mean.shape), where=squares > 0).round().clip(1)
        return (
            np.random.default_rng(0)
            .binomial(trials.astype(np.int64), np.clip(mean / trials, 0, 1), (_FUTURES_A_LAW, *mean.shape))
            .reshape(-1, edges.size - 1)
        )


def forecaster(data: LifeData, usual_shape: float = 1) -> Forecaster | NoEstimate:
    """By maximum likelihood; with too few failures for a shape, or no finite fit, at `usual_shape`."""
    if isinstance(posterior := weibull_posterior(data, usual_shape), NoEstimate):
        return posterior
    if not data.failures:
        return NO_FAILURES
    if data.failures >= FEWEST_FOR_SHAPE and not isinstance(fit := fit_weibull(data), NoEstimate):
        return Forecaster(fit, True, posterior)
    assumed = weibayes(data, usual_shape)
    law = assumed if isinstance(assumed, NoEstimate) else assumed.law
    return law if isinstance(law, NoEstimate) else Forecaster(law, False, posterior)


def expected_failures(law: Weibull, survivors: Survivors, times: ArrayLike) -> Floats:
    """Σ count (R(age + start) − R(age + end)) / R(age), for the periods between successive `times`."""
    return _chances(_hazard(law, survivors.ages_at(np.asarray(times, dtype=float)))) @ survivors.count


def left_to_each(laws: Sequence[Weibull], survivors: Survivors, times: ArrayLike) -> list[Survivors]:
    """For each competing cause, the units that the others will have spared by the middle of these times."""
    edges = np.asarray(times, dtype=float)
    banded = survivors.banded(float(edges[-1]))
    start, end = banded.ages_at(edges[[0, -1]])[1:]
    ages = np.array([banded.age, (start + end) / 2])
    steps = np.array([np.diff(_hazard(law, ages), axis=0)[0] for law in laws])
    return [
        Survivors.of(banded.age, banded.count * np.exp(own - steps.sum(axis=0)), banded.last_age)
        for own in steps
    ]


def _hazard(law: Weibull, ages: Floats) -> Floats:
    with np.errstate(over="ignore"):
        return np.minimum((ages / law.scale) ** law.shape, math.exp(_CERTAIN))


def _chances(hazards: Floats) -> Floats:
    """Of failing in each period, from H by [..., time, group] with the present first."""
    return np.diff(-np.expm1(hazards[..., :1, :] - hazards[..., 1:, :]), axis=-2)
