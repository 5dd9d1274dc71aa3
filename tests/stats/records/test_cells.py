"""The Lexis cells and the fit to them, against hand calculations and the classical estimators."""

import numpy as np
import pytest

from pipeline.stats.forecast import Survivors, expected_failures
from pipeline.stats.life_data import LifeData
from pipeline.stats.records.ahead import Ahead
from pipeline.stats.records.cells import cells_of
from pipeline.stats.records.figures import Figures
from pipeline.stats.records.fleet import MONTH_DAYS, Claims, Fleet, Stated
from pipeline.stats.records.logs import Centres
from pipeline.stats.records.model import explain
from pipeline.stats.weibull.fit import fit_weibull

pytestmark = pytest.mark.filterwarnings("error")


def day(text):
    return int(np.datetime64(text).astype(int))


def fleet_of(sold, failed, cut_off, **stated):
    """Each unit is sold by serial on its day, and fails on the other unless that is after the cut-off."""
    sold, failed = np.array(sold, float), np.array(failed, float)
    has, (days, units) = failed <= cut_off, np.unique(sold[failed > cut_off], return_counts=True)
    zeros = np.zeros(has.sum(), int)
    claims = Claims(failed[has], sold[has], sold[has], sold[has], zeros == 0, zeros, zeros)
    return Fleet(days, np.full(days.size, np.inf), units.astype(float), claims, cut_off, Stated(**stated))


def explained(fleet):
    claims = fleet.claims
    return explain(fleet, Centres.of(claims.day, claims.centre, fleet.cut_off, {}), -np.inf)


def cells(fleet):
    return cells_of(fleet, fleet.claims.in_service, np.ones(fleet.claims.day.size, bool))


def test_a_life_is_cut_at_each_turn_of_the_month_and_of_its_age():
    """16 January is halfway through its month, and so is 16 March, the unit's second anniversary."""
    found = cells(fleet_of([day("2021-01-16")], [day("2021-03-16")], day("2021-03-31")))
    lived = found.where(found.exposure > 0)
    assert list(zip(lived.age, lived.month, lived.exposure, lived.claims, strict=True)) == [
        (0, 0, 0.5, 0),
        (0, 1, 0.5, 0),
        (1, 1, 0.5, 0),
        (1, 2, 0.5, 1),
    ]


@pytest.mark.parametrize("seed", range(20))
def test_no_claim_and_no_time_is_lost_or_doubled(seed):
    random, cut_off = np.random.default_rng(seed), day("2024-01-01") + seed * 7
    sold = cut_off - random.integers(0, random.choice([3, 90, 2000]), 200)
    fleet = fleet_of(sold, failed := sold + random.integers(1, 900, 200), cut_off)
    found, lives = cells(fleet), np.minimum(fleet.place(failed), fleet.end) - fleet.place(sold)
    assert found.claims.sum() == (failed <= cut_off).sum()
    assert found.exposure.sum() == pytest.approx(lives.sum(), abs=0.02 * found.claims.sum() + 1e-9)
    assert (np.diff(found.month) >= 0).all() and found.month.max() < fleet.months


@pytest.mark.parametrize(("shape", "scale"), [(0.6, 40_000), (1.3, 8000), (3, 1500)])
def test_flawless_records_give_the_classical_fit_and_forecast(shape, scale):
    random, cut_off = np.random.default_rng(1), day("2024-06-12")
    sold = cut_off - random.integers(0, 1200, 40_000)
    life = scale * random.weibull(shape, sold.size)
    failed = np.floor(sold + 0.5 + life)
    model, age = explained(fleet_of(sold, failed, cut_off)), cut_off + 0.5 - sold
    law = fit_weibull(LifeData.of(np.minimum(life, age), life < age))
    assert model.is_plain
    assert Figures(model).shape(0.95)[0] == pytest.approx(law.shape, rel=0.02)
    assert 1 - Figures(model).reliability(24, 0.95)[0] == pytest.approx(
        1 - law.reliability(24 * MONTH_DAYS), rel=0.01
    )
    ahead = Ahead(model, 0.95)
    rest, year = expected_failures(law, Survivors.of(age[life > age], 1), [0, 18, 18 + 365])
    assert (ahead.rest_of_month, ahead.forecast().expected[0]) == pytest.approx((rest, year), rel=0.03)


def test_without_a_failure_only_the_time_that_was_watched_counts():
    """100 units live 36 months, of which 24 count in full and 12 by a quarter; χ²(0.9; 2) / 2 is 2.302585."""
    fleet = fleet_of([day("2021-01-01")] * 100, [np.inf] * 100, day("2023-12-31"), after_warranty_share=0.25)
    verdict = Figures(explained(fleet)).judge_mtbf(1000, 0.9, is_wearing_out=False)
    assert verdict.lower_bound == pytest.approx(100 * 27 / 2.302585, rel=0.003)
