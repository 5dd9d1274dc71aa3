import numpy as np
import pytest
from pytest import approx

from pipeline.stats.estimate import NoEstimate
from pipeline.stats.lab.comparison import LINES, rank_regression, shifted, spread
from pipeline.stats.lab.simulation import WEIBAYES, Plan, estimate, simulate
from pipeline.stats.lab.study import method_study
from pipeline.stats.life_data import LifeData
from pipeline.stats.weibull.fit import fit_weibull
from pipeline.stats.weibull.grouped import interval_weibayes, with_assumed_failure

pytestmark = pytest.mark.filterwarnings("error")


def test_the_published_study():
    study = method_study(Plan(100, 200, 5, 1.2, 500, 1.2), 2000, seed=1)
    method = study.methods["ml_spread"]
    assert (method.scale.mean, method.shape.mean) == approx((531.9, 1.22), rel=0.05)
    assert study.methods["ml"].shape.coverage == approx(0.9, abs=0.03)
    assert sum(outcome.tests for outcome in method.by_failures) == 2000


@pytest.mark.parametrize("plan", [Plan(12, 100, 4, 1.5, 250, 2), Plan(6, 100, 3, 2, 45, 2)])
def test_a_batch_gives_what_each_test_gives_alone(plan):
    found = simulate(plan, 30, seed=2)
    batch = estimate(plan, found, lambda _: None)
    for test, counts in enumerate(found):
        data = LifeData.from_intervals(
            plan.edges, [*plan.edges[1:], None], [*counts, plan.units - counts.sum()]
        )
        known = interval_weibayes(data if data.failures else with_assumed_failure(data, plan.edges[-2]), 2)
        alone = {
            "ml": fit_weibull(data),
            "ml_shifted": fit_weibull(shifted(data)),
            "ml_spread": fit_weibull(spread(data)),
            **{name: rank_regression(spread(data), name) for name in LINES},
            WEIBAYES: getattr(known, "law", known),
        }
        for name, law in alone.items():
            expected = [np.nan] * 2 if isinstance(law, NoEstimate) else [law.shape, law.scale]
            assert np.exp([batch[name][0][test], batch[name][1][test]]) == approx(expected, nan_ok=True), name
        if not isinstance(alone["ml"], NoEstimate):
            assert batch["ml"].se_log_scale[test] == approx(alone["ml"].se_log_scale)


@pytest.mark.parametrize(
    ("plan", "recommended"),
    [
        (Plan(200, 100, 4, 3, 80, 3), "ml"),
        (Plan(20, 100, 4, 2, 250, 2), WEIBAYES),
        (Plan(200, 100, 1, 1.1, 200, 1.1), WEIBAYES),
        (Plan(10, 100, 4, 2, 5000, 2), None),
        (Plan(10, 100, 4, 2, 1, 2), None),
    ],
)
def test_the_recommendation(plan, recommended):
    study = method_study(plan, 200, seed=1)
    assert study.recommended == recommended
    assert study == method_study(plan, 200, seed=1)
