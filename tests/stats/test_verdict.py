import pytest
from scipy import stats

from pipeline.stats.exponential import ExponentialFit
from pipeline.stats.life_data import LifeData
from pipeline.stats.verdict import (
    MET,
    NOT_MET,
    NOT_YET_SHOWN,
    constant_rate_verdict,
    mtbf_verdict,
    weibull_verdict,
)
from pipeline.stats.weibull.fit import fit_weibull


@pytest.mark.parametrize(("required", "outcome"), [(1800, MET), (1900, NOT_YET_SHOWN), (19_000, NOT_MET)])
def test_an_mtbf_against_tabled_chi_square_values(required, outcome):
    verdict = mtbf_verdict(ExponentialFit(2, 10_000), required, 0.9)
    assert (verdict.lower_bound, verdict.upper_bound) == pytest.approx(
        (20_000 / 10.645, 20_000 / 1.0636), rel=1e-4
    )
    assert verdict.outcome == outcome
    assert verdict.p_value == pytest.approx(stats.poisson.sf(1, 10_000 / required))


def test_ninety_percent_at_ninety_takes_22_lives_without_failure():
    verdict = constant_rate_verdict(ExponentialFit(0, 1000), 100, 0.9, 0.9)
    assert verdict.outcome == NOT_YET_SHOWN
    assert verdict.exposure_needed == pytest.approx(100 * 2.302585 / 0.1053605 - 1000, rel=1e-6)
    assert constant_rate_verdict(ExponentialFit(0, 2200), 100, 0.9, 0.9).outcome == MET


@pytest.mark.parametrize("age", [4, 30])
def test_a_requirement_at_a_weibull_bound_has_that_bounds_p_value(age):
    fit = fit_weibull(LifeData.of([1, 2, 3, 4, 5, 6], [1, 1, 1, 1, 1, 0], [1, 1, 1, 1, 1, 100]))
    bounds = weibull_verdict(fit, age, 0.5, 0.9)
    p_values = [
        weibull_verdict(fit, age, bound, 0.9).p_value for bound in (bounds.lower_bound, bounds.upper_bound)
    ]
    assert p_values == pytest.approx([0.9, 0.1], abs=1e-4)
