import numpy as np
import pytest
from scipy import integrate

from pipeline.stats.life_data import LifeData
from pipeline.stats.weibull.posterior import PRIOR_SPREAD, weibull_posterior


def test_without_failures_the_prior_stands():
    posterior = weibull_posterior(LifeData.of(10, 0, 5), usual_shape=2)
    logs = np.log(posterior.shapes / 2)
    assert (posterior.weights @ logs, posterior.weights @ logs**2) == pytest.approx(
        (0, PRIOR_SPREAD**2), abs=1e-4
    )


def test_the_mean_shape_agrees_with_direct_integration():
    ages = np.array([2.0, 5, 7])

    def density(log_shape, power):
        b = np.exp(log_shape)
        likelihood = b**3 * np.prod(ages ** (b - 1)) / (np.sum(ages**b) + 20 * (9**b - 1)) ** 3
        return b**power * likelihood * np.exp(-((log_shape / PRIOR_SPREAD) ** 2) / 2) * 1e6

    total, first = (integrate.quad(density, -5, 4, args=(power,))[0] for power in (0, 1))
    posterior = weibull_posterior(LifeData.of([*ages, 9], [1, 1, 1, 0], [1, 1, 1, 20], [0, 0, 0, 1]))
    assert posterior.weights @ posterior.shapes == pytest.approx(first / total, rel=1e-4)
