"""Estimate reliability as the product of the Weibull laws of competing causes."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from pipeline.stats.causes import Failures, common_shape_test, pooled
from pipeline.stats.estimate import LARGEST_LOG, Floats, Limits, NoEstimate
from pipeline.stats.exponential import expected_failure_limits
from pipeline.stats.weibull.fit import WeibullFit, fit_likelihood
from pipeline.stats.weibull.likelihood import Likelihood, Section
from pipeline.stats.weibull.limits import LikelihoodRegion

FEWEST_FOR_OWN_LAW = 5
ONE_SHAPE = NoEstimate.because("one_shape", "the modules are not shown to differ in shape")

_LEAST_RELIABILITY = 1e-300


@dataclass(frozen=True)
class _Cause:
    likelihood: Likelihood
    shape: float
    fit: WeibullFit | None
    """None where the shape is assumed."""

    def hazard(self, ages: Floats) -> Floats:
        section = Section(self.likelihood, self.shape)
        at_one = section.log_hazard(math.log(self.likelihood.exact_failures), 1)
        return np.asarray(np.exp(np.minimum(at_one + self.shape * np.log(ages), LARGEST_LOG)))

    def hazard_limits(self, age: float, level: float) -> tuple[float, float, float] | None:
        """Return the cumulative hazard with its lower and upper limits; None if the data set none."""
        hazard, failures = float(self.hazard(np.array([age]))[0]), int(self.likelihood.exact_failures)
        if failures < FEWEST_FOR_OWN_LAW:
            least, most = expected_failure_limits(failures, level)
            return hazard, hazard * least / failures, hazard * most / failures
        limits = LikelihoodRegion(self.fit, level).reliability_limits(age) if self.fit else Limits()
        if limits.lower is None or limits.upper is None:
            return None
        least, most = (-math.log(max(side, _LEAST_RELIABILITY)) for side in (limits.upper, limits.lower))
        return hazard, least, max(most, hazard)


@dataclass(frozen=True)
class Product:
    """The law R(t) = exp(−Σ H(t)), with a Weibull cumulative hazard H for each cause."""

    causes: tuple[_Cause, ...]
    p_value: float
    """The p-value of one shape for all causes."""

    def reliability(self, ages: Floats) -> Floats:
        return np.asarray(np.exp(-sum(cause.hazard(ages) for cause in self.causes)))

    def reliability_at(self, age: float) -> float:
        return float(self.reliability(np.array([age]))[0])

    def reliability_limits(self, age: float, level: float) -> Limits:
        """Return limits that join each cause's own, as Σ H ± √Σ (limit − H)².

        This is the method of variance estimates recovery, which takes the causes' estimates as independent.
        """
        found = [limits for cause in self.causes if (limits := cause.hazard_limits(age, level))]
        if len(found) < len(self.causes):
            return Limits()
        total = sum(hazard for hazard, _, _ in found)
        below = math.hypot(*(hazard - least for hazard, least, _ in found))
        above = math.hypot(*(most - hazard for hazard, _, most in found))
        return Limits(math.exp(-total - above), math.exp(min(below - total, 0)))


def fit_product(whole: WeibullFit, failures: Iterable[Failures], level: float) -> Product | NoEstimate:
    """Fit a law to each cause, if one shape for all is rejected at 1 − `level`.

    Causes with under five failures are pooled. A pool that small takes the shape of `whole`, or 1 if greater.
    """
    likelihoods = [whole.likelihood.of_cause(*own) for own in pooled(failures, FEWEST_FOR_OWN_LAW)]
    if len(likelihoods) < 2 or (p_value := common_shape_test(whole, likelihoods).p_value) >= 1 - level:
        return ONE_SHAPE
    causes = []
    for likelihood in likelihoods:
        fit = fit_likelihood(likelihood) if likelihood.exact_failures >= FEWEST_FOR_OWN_LAW else None
        own = fit if isinstance(fit, WeibullFit) else None
        causes.append(_Cause(likelihood, own.shape if own else max(whole.shape, 1), own))
    return Product(tuple(causes), p_value)
