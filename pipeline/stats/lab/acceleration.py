"""Fit accelerated tests in one likelihood, and test its two assumptions."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipeline.stats.estimate import NoEstimate
from pipeline.stats.lab.stresses import Design, Stress, design_of, separates
from pipeline.stats.life_data import LifeData
from pipeline.stats.weibull.fit import LikelihoodRatioTest, WeibullFit, fit_weibull
from pipeline.stats.weibull.grouped import interval_weibayes
from pipeline.stats.weibull.law import Weibull
from pipeline.stats.weibull.regression import Regression, fit_regression

NO_FAILURES = NoEstimate.because(
    "no_lab_failures", "no unit has failed, so the effect of stress can't be estimated; test longer or harder"
)
FEW_LEVELS = NoEstimate.because(
    "few_levels", "units have failed at too few stress levels to show the effect of each stress"
)
NO_PEAK = NoEstimate.because(
    "no_peak", "the failures leave the shape or the effect of stress open; inspect more often"
)


@dataclass(frozen=True, eq=False)
class Acceleration:
    """A model's accelerated tests, whose fits are each made on first use."""

    tests: Mapping[Stress, LifeData]

    @cached_property
    def design(self) -> Design | NoEstimate:
        """Return the design, unless so few levels have failures that survivors alone would set a slope."""
        if not (failing := [stress for stress, data in self.tests.items() if data.failures]):
            return NO_FAILURES
        design = design_of(list(self.tests))
        return design if isinstance(design, NoEstimate) or separates(design, failing) else FEW_LEVELS

    @cached_property
    def joint(self) -> Regression | NoEstimate:
        if isinstance(self.design, NoEstimate):
            return self.design
        return fit_regression(list(self.tests.values()), self.design.rows) or NO_PEAK

    @cached_property
    def own_fits(self) -> dict[Stress, WeibullFit | NoEstimate]:
        return {stress: fit_weibull(data) for stress, data in self.tests.items()}

    @cached_property
    def parallel(self) -> Regression | None:
        """Fit a common shape, and a free scale for each test that can have one."""
        return _parallel_fit(list(self._bounded.values()))

    @cached_property
    def parallel_laws(self) -> dict[Stress, Weibull]:
        if self.parallel is None:
            return {}
        fits = {
            stress: interval_weibayes(data, self.parallel.shape) for stress, data in self._bounded.items()
        }
        laws = {stress: fit.law for stress, fit in fits.items() if not isinstance(fit, NoEstimate)}
        return {stress: law for stress, law in laws.items() if isinstance(law, Weibull)}

    @property
    def laws(self) -> dict[Stress, Weibull]:
        """Return each test's own law, or else its parallel one."""
        own = {stress: fit for stress, fit in self.own_fits.items() if isinstance(fit, WeibullFit)}
        found = self.parallel_laws | own
        return {stress: found[stress] for stress in self.tests if stress in found}

    def common_shape_test(self) -> LikelihoodRatioTest | None:
        """Test a shape each against one shape, with free scales, over the tests with a fit of their own."""
        own = {stress: fit for stress, fit in self.own_fits.items() if isinstance(fit, WeibullFit)}
        if len(own) < 2 or (common := _parallel_fit([self.tests[stress] for stress in own])) is None:
            return None
        return LikelihoodRatioTest.of(sum(fit.loglik for fit in own.values()) - common.loglik, len(own) - 1)

    def lack_of_fit_test(self) -> LikelihoodRatioTest | None:
        """Test free scales against the acceleration law. A test that bounds no scale has ℓ = 0 at best."""
        if isinstance(self.joint, NoEstimate) or self.parallel is None:
            return None
        if len(self.tests) < self.joint.peak.at.size:
            return None
        return LikelihoodRatioTest.of(self.parallel.loglik - self.joint.loglik, max(1, self.spare_scales))

    @property
    def spare_scales(self) -> int:
        """Count how many more tests have a scale of their own than the law has coefficients."""
        return len(self._bounded) - self.design.rows.shape[1] if isinstance(self.design, Design) else 0

    @property
    def _bounded(self) -> dict[Stress, LifeData]:
        return {stress: data for stress, data in self.tests.items() if data.failures and data.exposure}


def _parallel_fit(tests: list[LifeData]) -> Regression | None:
    if not tests:
        return None
    design = np.eye(len(tests))
    design[:, 0] = 1
    return fit_regression(tests, design)
