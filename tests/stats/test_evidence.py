import numpy as np
import pytest

from pipeline.stats.evidence import RIVAL, UNCOUNTED, UNREAD, Evidence, guarded
from pipeline.stats.exponential import fit_exponential
from pipeline.stats.life_data import LifeData
from pipeline.stats.verdict import constant_rate_verdict, mtbf_verdict, product_verdict
from pipeline.stats.weibull.fit import fit_weibull
from pipeline.stats.weibull.product import ONE_SHAPE, fit_product


@pytest.mark.parametrize(
    ("failures", "units", "most"),
    # Garwood's 95% upper limits are 3.69 and 121.6; Clopper and Pearson's for 2 of 8 is 0.651, or 5.2 units.
    [(0, None, 3), (100, None, 21), (2, 8, 3)],
)
def test_uncounted_repairs_overturn_a_figure_past_the_upper_limit(failures, units, most):
    found = [Evidence(0, 1, failures, uncounted=n, units=units).could_be_overturned for n in (most, most + 1)]
    assert found == [False, True]


def test_a_met_must_survive_counting_them():
    """χ²(0.9; 2d + 2) / 2 is 2.30, 3.89 and 5.32 for d = 0, 1 and 2, and the requirements allow 4."""
    fit = fit_exponential(LifeData.of(10, False, 40))
    for verdict, is_mtbf in (
        (mtbf_verdict(fit, 100, 0.9), True),
        (constant_rate_verdict(fit, 10, np.exp(-0.1), 0.9), False),
    ):
        one, two = (guarded(verdict, Evidence(0, 10, 0, uncounted=n), 10, is_mtbf) for n in (1, 2))
        assert (one.outcome, two.outcome, two.withheld) == ("met", "not yet shown", UNCOUNTED)
        assert guarded(verdict, Evidence(0, 10, 0, has_unread=True), 10, is_mtbf).withheld == UNREAD


def test_a_suspected_flaw_withholds_only_a_met_that_it_would_overturn():
    """No failure in 1,000 hours shows an MTBF of 1000 / 2.3026 = 434."""
    verdict = mtbf_verdict(fit_exponential(LifeData.of(10, False, 100)), 400, 0.9)
    slight, grave = (guarded(verdict, Evidence(0, 10, 0, rival_ratio=r), 10, True) for r in (1.08, 1.09))
    assert (slight.outcome, grave.outcome, grave.withheld) == ("met", "not yet shown", RIVAL)


def test_not_met_stands():
    verdict = mtbf_verdict(fit_exponential(LifeData.of(10, True, 40)), 100, 0.9)
    assert guarded(verdict, Evidence(0, 10, 40, is_in_doubt=True, uncounted=99), 100, True) == verdict


def competing(seed, shapes):
    """Simulate 3,000 units up to three years old, with two causes that each give H(5) = 0.08."""
    rng = np.random.default_rng(seed)
    lives = np.array([5 * (rng.exponential(size=3000) / 0.08) ** (1 / shape) for shape in shapes])
    age = np.minimum(lives.min(axis=0), rng.uniform(1, 3, 3000))
    whole = fit_weibull(LifeData.of(age, (lives == age).any(axis=0)))
    causes = [(own[own == age], np.ones((own == age).sum(), dtype=np.int64)) for own in lives]
    return fit_product(whole, causes, 0.95)


def test_the_products_limits_hold_the_truth_and_its_p_value_fits_its_bound():
    laws = [competing(seed, (0.5, 2.5)) for seed in range(60)]
    limits = [law.reliability_limits(5, 0.95) for law in laws]
    # With 95% coverage, fewer than 53 of 60 has a chance of 1%.
    assert sum(each.lower <= np.exp(-0.16) <= each.upper for each in limits) >= 53
    bound = product_verdict(laws[0], 5, 0.9, 0.9).upper_bound
    assert product_verdict(laws[0], 5, bound, 0.9).p_value == pytest.approx(0.1)


def test_causes_of_one_shape_get_no_product():
    assert competing(0, (1.5, 1.5)) == ONE_SHAPE
