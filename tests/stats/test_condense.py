import numpy as np
import pytest
from scipy import stats

from pipeline.stats import condense
from pipeline.stats.condense import STEEPEST, condensed
from pipeline.stats.counts import binomial_draws
from pipeline.stats.forecast import Survivors, expected_failures
from pipeline.stats.laws.rivals import fit_rivals
from pipeline.stats.life_data import LifeData
from pipeline.stats.weibull import limits
from pipeline.stats.weibull.fit import fit_weibull
from pipeline.stats.weibull.posterior import weibull_posterior

pytestmark = pytest.mark.filterwarnings("error")


def fleet(shape, weak=1.0, units=30_000):
    random = np.random.default_rng(1)
    life = np.where(random.random(units) < weak, 1500 * random.weibull(shape, units), np.inf)
    watched = random.uniform(1, 3000, units)
    return LifeData.of(np.minimum(life, watched), life < watched)


@pytest.mark.parametrize("b", [0.01, 1, STEEPEST])
def test_condensed_sums_keep_ten_digits(b):
    random = np.random.default_rng(0)
    u, weight = np.log(random.uniform(0, 1, 5000)), random.uniform(0, 9, 5000)
    points, weights = condensed(u, weight)
    assert points.size < 300
    assert weights @ np.exp(b * points) == pytest.approx(weight @ np.exp(b * u), rel=1e-10)


@pytest.mark.parametrize(("shape", "weak"), [(0.5, 1), (2, 1), (4.9, 1), (9, 1), (2, 0.2)])
def test_condensing_changes_no_figure(shape, weak, monkeypatch):
    data = fleet(shape, weak)

    def figures():
        fit = fit_weibull(data)
        rivals = [
            v for law in fit_rivals(data, fit).values() for v in vars(law).values() if not isinstance(v, str)
        ]
        survivors = Survivors.of(np.arange(0, 1500, 0.3), 2, last_age=1400)
        ahead = expected_failures(fit, survivors, [10, 40, 375])
        return [fit.se_shape, fit.se_scale, *rivals, *ahead, *weibull_posterior(data).survived(data)]

    quick = figures()
    monkeypatch.setattr(condense, "_FEWEST", np.inf)
    assert quick == pytest.approx(figures(), rel=1e-8)


@pytest.mark.parametrize("units", [100, 1000, 30_000])
def test_limits_from_a_few_points_of_the_region_are_those_of_a_search(units, monkeypatch):
    region = limits.LikelihoodRegion(fit_weibull(fleet(1.5, units=units)), 0.95)

    def figures():
        return [*vars(region.scale_limits()).values(), *vars(region.reliability_limits(200)).values()]

    quick = figures()
    monkeypatch.setattr(limits, "_SMOOTH", 0)
    assert quick == pytest.approx(figures(), rel=1e-8)


@pytest.mark.parametrize(("trials", "chance"), [(10**6, 1.01e-5), (50, 0.5), (200, 0.94), (10**6, 0.001)])
def test_smooth_draws_have_the_binomial_law(trials, chance):
    (draws,) = binomial_draws(np.full((1, 233), float(trials)), np.full((1, 233), chance))
    counts = np.unique(draws)
    assert (draws <= counts[:, None]).mean(axis=1) == pytest.approx(
        stats.binom.cdf(counts, trials, chance), abs=0.002
    )


def test_small_counts_are_the_binomial_quantiles_at_seeded_probabilities():
    random = np.random.default_rng(0)
    trials = np.round(np.exp(random.uniform(0, 14, (6, 40))))
    chance = np.minimum(np.exp(random.uniform(-9, 3.4, trials.shape)) / trials, 0.5)
    for period, draws in enumerate(binomial_draws(trials, chance)):
        uniform = np.random.default_rng(period).random((40, 16))
        expected = stats.binom.ppf(uniform, trials[period, :, None], chance[period, :, None])
        assert draws.tolist() == expected.ravel().tolist()
