import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from scipy.stats import chi2

from pipeline.stats.estimate import Limits
from pipeline.stats.weibull.fit import fit_weibull
from pipeline.stats.weibull.limits import LikelihoodRegion
from tests.stats.samples import life
from tests.stats.weibull.textbook import SAMPLES, loglik

# Each figure's limits, its estimate, and the law (shape, scale) given that figure and a free parameter.
FIGURES = {
    "shape": (lambda r: r.shape_limits(), lambda f: f.shape, lambda shape, free: (shape, 10 * free)),
    "scale": (lambda r: r.scale_limits(), lambda f: f.scale, lambda scale, free: (free, scale)),
    "b10": (
        lambda r: r.life_limits(0.1),
        lambda f: f.life(0.1),
        lambda age, free: (free, age / (-np.log(0.9)) ** (1 / free)),
    ),
    "reliability": (
        lambda r: r.reliability_limits(6),
        lambda f: f.reliability(6),
        lambda r, free: (free, 6 / (-np.log(r)) ** (1 / free)),
    ),
}


@pytest.mark.parametrize("data", SAMPLES.values(), ids=SAMPLES)
@pytest.mark.parametrize("figure", FIGURES)
def test_the_profile_likelihood_at_each_limit_has_dropped_by_half_chi_squared(data, figure):
    limits_of, estimate_of, law = FIGURES[figure]
    fit = fit_weibull(data)
    limits = limits_of(LikelihoodRegion(fit, 0.9))
    assert limits.lower < estimate_of(fit) < limits.upper
    for limit in (limits.lower, limits.upper):
        best = minimize_scalar(lambda x, at=limit: -loglik(data, *law(at, np.exp(x))), bounds=(-1.5, 2.5))
        assert 2 * (fit.loglik + best.fun) == pytest.approx(chi2.ppf(0.9, 1), abs=1e-6)


def test_a_region_that_reaches_shape_zero_gives_no_made_up_limits():
    fit = fit_weibull(life([(15, 1, 10)], [(20, 3, 10)]))
    region = LikelihoodRegion(fit, 0.95)
    assert region.shape_limits().lower is None
    assert region.shape_limits().upper > fit.shape
    assert region.scale_limits() == region.reliability_limits(12) == Limits()


def test_with_millions_of_failures_the_limits_are_the_normal_ones():
    fit = fit_weibull(life([(1, 5_000_000), (2, 5_000_000)], [(3, 50_000_000)]))
    limits = LikelihoodRegion(fit, 0.95).scale_limits()
    assert limits.upper - limits.lower == pytest.approx(2 * 1.959964 * fit.se_scale, rel=1e-5)
