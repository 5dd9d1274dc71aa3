import math

import pytest
from scipy.stats import invgamma

from pipeline.stats.weibull.bayes import NO_SPREAD, ScaleLaw, from_exposure, from_failures
from tests.stats.samples import close, life, printed

pytestmark = pytest.mark.filterwarnings("error")


def test_the_published_update():
    prior = ScaleLaw.from_moments(1, math.log(10_957.18), 30_917_351 / 10_957.18**2)
    assert (prior.a, prior.c) == (printed("5.88325"), printed("53506.6"))
    posterior = prior.updated(life([71_910.28 - prior.c]))
    assert (posterior.power_mean, posterior.power_std_dev) == (printed("12222.9"), printed("5531.20"))


def test_the_published_prior_takes_the_sample_variance_of_failures_alone():
    """t² is 1, 4, 4: μ = 3 and ν = 3."""
    prior = from_failures(life([1, (2, 2)], [50]), shape=2)
    assert (prior.a, prior.c) == close((5, 12))
    assert from_failures(life([(2, 9)]), shape=2) is NO_SPREAD


def test_the_scale_is_the_root_of_an_inverse_gamma_quantile():
    law = from_exposure(life([1, 2], [(3, 10), (5, 1, 4)]), shape=2)
    quantiles = invgamma(2, scale=1 + 4 + 90 + 25 - 16).ppf([0.05, 0.5, 0.95])
    limits = law.scale_limits(0.9)
    assert [limits.lower, law.scale(), limits.upper] == close(quantiles**0.5)
    assert law.reliability_limits(3, 0.9).lower == close(math.exp(-9 / quantiles[0]))
    assert law.power_std_dev is None


def test_a_large_shape_does_not_overflow():
    small, large = (
        from_failures(life([99 * unit, 100 * unit]), shape=120).updated(life([101 * unit]))
        for unit in (1, 1e6)
    )
    assert large.c is None
    assert large.scale() == close(1e6 * small.scale())
