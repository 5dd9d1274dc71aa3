import numpy as np
import pytest

from pipeline.stats.life_data import LifeData
from pipeline.stats.weibull.likelihood import Likelihood, Section
from tests.stats.samples import close


@pytest.mark.parametrize("is_late", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_the_likelihood_is_the_plain_sum_over_units(seed, is_late):
    """Some units are suspended at age 0, which has no logarithm."""
    random = np.random.default_rng(seed)
    age, count = random.integers(0, 20, 80).astype(float), random.integers(1, 5, 80)
    failed, entry = (random.random(80) < 0.3) & (age > 0), age * random.choice([0, 0.5], 80) * is_late
    shape, scale = random.uniform(0.5, 7), 15
    hazard = count @ ((age / scale) ** shape - (entry / scale) ** shape)
    log_rates = np.log(shape / scale * (age[failed] / scale) ** (shape - 1))

    section = Section(Likelihood(LifeData.of(age, failed, count, entry)), shape)
    assert section.at(np.log(hazard))[0] == close(count[failed] @ log_rates - hazard, 1e-12)
