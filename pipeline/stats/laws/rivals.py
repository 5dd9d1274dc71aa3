"""Fit the Weibull law's rivals to the same data, each by maximum likelihood."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.special import ndtr, ndtri

from pipeline.stats.estimate import Floats, NoEstimate, finite_exp
from pipeline.stats.kaplan_meier import KaplanMeier
from pipeline.stats.laws.likelihood import Ages, climb, extreme_value, normal
from pipeline.stats.life_data import LifeData
from pipeline.stats.weibull.fit import WeibullFit
from pipeline.stats.weibull.law import SCALE_OUT_OF_RANGE
from pipeline.stats.weibull.likelihood import Section
from pipeline.stats.weibull.product import Product

NO_MAXIMUM = NoEstimate.because("no_maximum", "this law has no best fit to these data")
ALL_CAN_FAIL = NoEstimate.because(
    "all_can_fail", "the best fit lets every unit fail, which is the plain Weibull law"
)
FEW_AGES = NoEstimate.because("few_ages", "a law with three parameters needs failures at four different ages")

_LEAST_AGES = 4
_LEAST_GAIN = 1e-6


@dataclass(frozen=True)
class Law:
    """The law R(t) = 1 − fraction (1 − exp(−(t / scale)^shape)), with `parameters` of the three fitted."""

    shape: float
    scale: float
    fraction: float
    parameters: int
    loglik: float

    def reliability(self, ages: Floats) -> Floats:
        working = np.exp(extreme_value(self.shape * np.log(ages / self.scale)).log_survival)
        return np.asarray(1 - self.fraction * (1 - working))


@dataclass(frozen=True)
class Lognormal:
    """The law under which ln t is normal, with mean μ and standard deviation σ."""

    parameters: ClassVar[int] = 2
    mu: float
    sigma: float
    loglik: float

    def reliability(self, ages: Floats) -> Floats:
        return np.asarray(ndtr((self.mu - np.log(ages)) / self.sigma))


def aic(law: Law | Lognormal) -> float:
    return 2 * (law.parameters - law.loglik)


def fit_rivals(data: LifeData, weibull: WeibullFit) -> dict[str, Law | Lognormal | NoEstimate]:
    """Fit the laws, simplest first. `weibull` is the fit to `data`, from which the others start."""
    ages = Ages(data, weibull.shape)
    log_hazard = -ages.scaled(weibull.scale)
    return {
        "exponential": _exponential(weibull),
        "weibull": Law(weibull.shape, weibull.scale, 1.0, 2, weibull.loglik),
        "lognormal": _lognormal(ages, log_hazard),
        "limited_weibull": _limited(data, ages, log_hazard, weibull.loglik),
    }


def outside_share(law: Law | Lognormal | Product, curve: KaplanMeier) -> float | None:
    """Return the share of the failures at whose age the law lies outside the Kaplan–Meier limits.

    The limits are those of either side of the step, as the curve jumps where the law does not.
    """
    compared = (curve.age <= curve.observed_to) & (curve.reliability > 0)
    if not compared.any():
        return None
    reliability, before = law.reliability(curve.age), np.append(1, curve.upper.data[:-1])
    outside = (reliability < curve.lower.data) | (reliability > np.maximum(before, curve.upper.data))
    return float(curve.failures[compared & outside].sum() / curve.failures[compared].sum())


def _exponential(weibull: WeibullFit) -> Law | NoEstimate:
    section = Section(weibull.likelihood, 1.0)
    peak = section.peak()
    scale = finite_exp(section.log_age(peak.k, 0))
    return SCALE_OUT_OF_RANGE if scale is None else Law(1.0, scale, 1.0, 1, peak.loglik)


def _lognormal(ages: Ages, log_hazard: float) -> Lognormal | NoEstimate:
    """Fit the lognormal law, starting where it touches the Weibull fit in the midst of the failures."""
    weibull = extreme_value(np.clip([log_hazard], -30, 3))
    z = ndtri(-np.expm1(weibull.log_survival))
    slope = np.exp(weibull.log_density - normal(z).log_density)
    if (peak := climb(ages, normal, np.array([z[0], slope[0], 0]), free=2)) is None:
        return NO_MAXIMUM
    sigma = 1 / float(peak.at[1] * ages.stretch)
    return Lognormal(ages.log_centre - float(peak.at[0]) * sigma, sigma, peak.loglik)


def _limited(data: LifeData, ages: Ages, log_hazard: float, weibull_loglik: float) -> Law | NoEstimate:
    """Fit from two starts: most weak units have failed; and, if ℓ rises as p leaves 1, the Weibull fit."""
    if data.failures_by_age()[0].size < _LEAST_AGES:
        return FEW_AGES
    failed_by_now = -math.expm1(-math.exp(min(log_hazard + ages.scaled(data.oldest), 3)))
    plain = np.array([log_hazard, 1, 0])
    starts = [np.array([-0.5, 1.3, math.log(min(0.9, 1.1 * failed_by_now))])]
    if may_be_limited := ages.point(extreme_value, plain).gradient[2] < 0:
        starts.append(plain)
    for start in starts:
        peak = climb(ages, extreme_value, start, free=3)
        if peak is not None and peak.loglik > weibull_loglik + _LEAST_GAIN:
            alpha, beta, log_fraction = peak.at.tolist()
            shape = beta * ages.stretch
            if (scale := finite_exp(ages.log_centre - alpha / shape)) is None:
                return SCALE_OUT_OF_RANGE
            return Law(shape, scale, math.exp(log_fraction), 3, peak.loglik)
    return NO_MAXIMUM if may_be_limited and peak is None else ALL_CAN_FAIL
