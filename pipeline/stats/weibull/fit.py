"""Fit the Weibull law by maximum likelihood, and test it against a constant rate."""

import math
from dataclasses import dataclass, field
from typing import Self

import numpy as np
from scipy.special import chdtrc

from pipeline.stats.estimate import NoEstimate, finite_exp
from pipeline.stats.life_data import LifeData
from pipeline.stats.weibull.law import SCALE_OUT_OF_RANGE, Weibull
from pipeline.stats.weibull.likelihood import LOG_MAX_SHAPE, LOG_MIN_SHAPE, Likelihood, Section, likelihood_of
from pipeline.stats.weibull.newton import falling_root

NO_FAILURES = NoEstimate.because(
    "no_failures_to_fit",
    "no failures, so no shape can be fitted; use the constant rate, or Weibayes with a known shape",
)
NO_SURVIVAL = NoEstimate.because("no_survival", "every unit had failed when first inspected; inspect earlier")
SHAPE_UNBOUNDED = NoEstimate.because(
    "shape_unbounded",
    "no unit is known to have outlived the first failure, so the shape has no finite estimate; "
    "use the constant rate, or Weibayes with a known shape",
)
SHAPE_VANISHES = NoEstimate.because(
    "shape_vanishes",
    "failures thin out with age faster than any Weibull law allows, so the shape runs to 0; "
    "use the constant rate, or Weibayes with a known shape",
)


@dataclass(frozen=True)
class WeibullFit(Weibull):
    """A maximum-likelihood Weibull law, with standard errors from the observed information."""

    loglik: float
    se_log_shape: float
    se_log_scale: float
    cov_log_scale_log_shape: float
    likelihood: Likelihood = field(repr=False, compare=False)

    @property
    def se_shape(self) -> float:
        return self.shape * self.se_log_shape

    @property
    def se_scale(self) -> float:
        return self.scale * self.se_log_scale


@dataclass(frozen=True)
class LikelihoodRatioTest:
    statistic: float
    p_value: float

    @classmethod
    def of(cls, gain: float, freedom: int) -> Self:
        """Test twice a gain in log-likelihood against χ² with these degrees of freedom."""
        statistic = max(0.0, 2 * gain)
        return cls(statistic, float(chdtrc(freedom, statistic)))


def fit_weibull(data: LifeData) -> WeibullFit | NoEstimate:
    """Maximise the likelihood by solving its profile equation in the shape b. For d exact failures that is

        1/b + Σ_failures ln t / d = Σ (t^b ln t − e^b ln e) / Σ (t^b − e^b),    e the entry age,

    which has at most one root; then scale^b = Σ (t^b − e^b) / d. With intervals the scale is solved for too.
    """
    if not np.count_nonzero(data.failed):
        return NO_FAILURES
    if not np.count_nonzero(data.survived > data.entry):
        return NO_SURVIVAL
    return fit_likelihood(likelihood_of(data))


def fit_likelihood(likelihood: Likelihood) -> WeibullFit | NoEstimate:
    """Fit as `fit_weibull` does, to the likelihood of data with a failure."""
    if likelihood.origin <= likelihood.first_failure:
        return SHAPE_UNBOUNDED

    def equation(log_shape: float) -> tuple[float, float]:
        shape = math.exp(log_shape)
        peak = Section(likelihood, shape).peak()
        slope = peak.curvature * shape
        # The score is nearly straight in 1/b, so the slope is bent to give Newton's step in 1/b.
        change = peak.score / slope if slope else 0.0
        return peak.score, slope * change / math.log1p(change) if 0 < abs(change) < 0.9 else slope

    log_shape = falling_root(equation, 0.0, LOG_MIN_SHAPE, LOG_MAX_SHAPE, last_step=1e-6)
    if log_shape == LOG_MIN_SHAPE:
        return SHAPE_VANISHES
    shape = math.exp(log_shape)
    section = Section(likelihood, shape)
    peak = section.peak()
    if log_shape == LOG_MAX_SHAPE or peak.curvature >= 0:
        return SHAPE_UNBOUNDED
    log_scale = section.log_age(peak.k, 0)
    if (scale := finite_exp(log_scale)) is None:
        return SCALE_OUT_OF_RANGE

    shape_variance = -1 / peak.curvature
    scale_drift = -(peak.drift + log_scale - math.log(likelihood.origin)) / shape
    return WeibullFit(
        shape=shape,
        scale=scale,
        loglik=peak.loglik,
        se_log_shape=math.sqrt(shape_variance) / shape,
        se_log_scale=math.sqrt(scale_drift**2 * shape_variance - 1 / (peak.k_curvature * shape**2)),
        cov_log_scale_log_shape=scale_drift * shape_variance / shape,
        likelihood=likelihood,
    )


def constant_rate_test(fit: WeibullFit) -> LikelihoodRatioTest:
    """Test shape = 1: 2 (ℓ_Weibull − ℓ_exponential) against χ² with one degree of freedom."""
    return LikelihoodRatioTest.of(fit.loglik - Section(fit.likelihood, 1.0).peak().loglik, 1)
