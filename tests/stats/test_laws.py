import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import lognorm, weibull_min

from pipeline.stats.estimate import Limits
from pipeline.stats.kaplan_meier import kaplan_meier
from pipeline.stats.laws import pattern
from pipeline.stats.laws.rivals import ALL_CAN_FAIL, FEW_AGES, Law, fit_rivals, outside_share
from pipeline.stats.life_data import LifeData
from pipeline.stats.weibull.fit import fit_weibull
from tests.stats.samples import INTERVAL_SETS, LIFE_SETS, close, life, printed, public_set

pytestmark = pytest.mark.filterwarnings("error")


def rivals(data):
    return fit_rivals(data, fit_weibull(data))


@pytest.mark.parametrize("name", LIFE_SETS + INTERVAL_SETS)
def test_the_exponential_and_the_lognormal_agree_with_r(name):
    data, answers = public_set(name)
    laws = rivals(data)
    exponential, lognormal = answers["exponential"], answers["lognormal"]
    assert 1 / laws["exponential"].scale == close(exponential["rate"])
    assert laws["exponential"].loglik == close(exponential["loglik"])
    assert vars(laws["lognormal"]) == close({key: lognormal[key] for key in ("mu", "sigma", "loglik")})


def test_the_limited_failure_population_of_integrated_circuits():
    law = rivals(public_set("life/ic_lfp1370.csv")[0])["limited_weibull"]
    assert (law.fraction, law.shape, law.scale) == (
        printed("0.0067445"),
        printed("0.49598"),
        printed("28.367"),
    )


def test_a_fraction_of_one_is_the_plain_weibull_law():
    assert rivals(life([3, 5, 6, 8, 12]))["limited_weibull"] is ALL_CAN_FAIL
    assert rivals(life([(3, 9), (5, 9)], [(6, 90)]))["limited_weibull"] is FEW_AGES


@pytest.mark.parametrize("seed", range(3))
def test_late_entry_with_intervals_agrees_with_a_general_optimiser(seed):
    random = np.random.default_rng(seed)
    fails_at = np.where(random.random(200) < 0.4, 5 * random.weibull(1.5, 200), np.inf)
    entry = random.choice([0, 2], 200)
    fails_at, entry = fails_at[fails_at > entry], entry[fails_at > entry]
    exact, lower = random.random(entry.size) < 0.5, np.minimum(np.floor(fails_at), 15)
    upper = np.where(fails_at > 15, np.inf, np.where(exact, fails_at, lower + 1))
    lower = np.where(exact & (fails_at < 15), fails_at, lower)

    def peak(family, start):
        def minus_loglik(x):
            shape, scale, p = (*x, 1)[:3]
            r = [1 - p * family.cdf(age, shape, scale=scale) for age in (entry, lower, upper)]
            chance = np.where(np.isinf(upper), r[1], r[1] - r[2])
            chance = np.where(lower == upper, p * family.pdf(lower, shape, scale=scale), chance)
            return -np.log(chance / r[0]).sum()

        return minimize(minus_loglik, start, method="Nelder-Mead", options={"xatol": 1e-7})

    laws = rivals(LifeData.from_intervals(lower, upper, entry=entry))
    found, law = peak(lognorm, [2, 25]), laws["lognormal"]
    assert [law.sigma, np.exp(law.mu), -law.loglik] == close([*found.x, found.fun])
    found, law = peak(weibull_min, [1.5, 5, 0.4]), laws["limited_weibull"]
    assert [law.shape, law.scale, law.fraction, -law.loglik] == close([*found.x, found.fun])


def test_the_share_outside_the_kaplan_meier_limits_counts_failures():
    """The curve is 0.9, 0.8 and 0.5, to within 0.01. The law is 0.82, 0.67 and 0.55."""
    curve = kaplan_meier(life([(1, 1000), (2, 1000), (3, 3000)], [(4, 5000)]))
    assert outside_share(Law(1, 5, 1, 1, 0), curve) == close(0.4)
    assert outside_share(Law(1, 5, 1, 1, 0), kaplan_meier(life([(2, 1, 1)], [(4, 5, 1)]))) is None


@pytest.mark.parametrize(
    ("failures", "lower", "upper", "in_doubt", "expected"),
    [
        (50, 0.5, 0.8, False, "early"),
        (50, None, 0.8, False, "early"),
        (50, 1.2, 2.0, True, "wear_out"),
        (90, 0.85, 1.2, False, "random"),
        (9000, 1.01, 1.05, False, "random"),
        (90, 0.85, 1.2, True, pattern.NO_SINGLE_PATTERN),
        (9, 0.6, 1.9, False, pattern.WIDE_LIMITS),
        (9, None, None, False, pattern.WIDE_LIMITS),
        (4, 2.0, 9.0, False, pattern.FEW_FAILURES),
    ],
)
def test_the_pattern(failures, lower, upper, in_doubt, expected):
    assert pattern.failure_pattern(failures, Limits(lower, upper), in_doubt) == expected
