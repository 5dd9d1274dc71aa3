import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from scipy.stats import beta

from pipeline.stats.ndg import NO_DESIGN_ESTIMATE, TOO_LITTLE_EXPOSURE, lower_bounds, prior_weight
from tests.paths import DATA
from tests.stats.samples import close, printed


def weight(n, d, p):
    return prior_weight(np.array([n], dtype=float), np.array([d], dtype=float), np.array([1 - p]))[0]


def test_all_62_published_bounds():
    months, published = np.loadtxt(DATA / "ndg_published.csv", delimiter=",", skiprows=1).T
    assert months.size == 62
    assert lower_bounds(months, 0, 60, 0.9, 0.8).ndg.tolist() == pytest.approx(published, abs=1e-6)


@pytest.mark.parametrize(
    ("exposure", "failures", "design", "level", "ndg", "exponential"),
    [
        (1, 0, 0.9, 0.8, "0.136751", "1.15e-42"),
        (30, 1, 0.9, 0.8, "0.006798", "0.002507"),
        (420, 13, 0.9, 0.8, "0.039967", "0.087996"),
        (600, 1, 0.9, 0.8, "0.836251", "0.741240"),
        (6_000, 0, 0.9, 0.8, "0.984191", "0.984034"),
        (6_000, 3, 0.99, 0.9, "0.947135", "0.935375"),
        (6e8, 40_000, 0.99, 0.9, "0.995974", "0.995982"),
    ],
)
def test_worked_values(exposure, failures, design, level, ndg, exponential):
    bounds = lower_bounds(exposure, failures, 60, design, level)
    assert (bounds.ndg[0], bounds.exponential[0]) == (printed(ndg), printed(exponential))


def test_the_published_prior():
    m = weight(10, 0, 0.9)
    assert (0.9 * m, 0.1 * m) == (printed("8.955012"), printed("0.995001"))


@pytest.mark.parametrize(
    ("n", "d", "p"), [(10, 4, 0.5), (10, 1, 0.9), (50, 1, 0.7), (8, 4, 0.99), (1, 0, 0.2)]
)
def test_the_weight_gives_the_greatest_variance(n, d, p):
    best = minimize_scalar(lambda m: -beta.var(m * p + n - d, m * (1 - p) + d), bounds=(0, 500))
    assert weight(n, d, p) == pytest.approx(best.x, abs=1e-3)


@pytest.mark.parametrize(("months", "design", "level"), [(0.3, 0.9, 0.5), (7, 0.99, 0.9), (45, 0.3, 0.6)])
def test_bisection_finds_the_level_that_a_full_scan_does(months, design, level):
    p, grid = design ** (months / 60), np.arange(round(level * 10_000), 10_000) / 10_000
    now, later = (beta.ppf(grid, weight(n, 0, p) * (1 - p), weight(n, 0, p) * p + n) for n in (1, 1.0001))
    first = np.flatnonzero((now > 1e-300) & (later <= now))[0]
    expected = (1 - now[first]) ** (np.log(1 - level) / np.log(1 - grid[first]) * 60 / months)
    assert lower_bounds(months, 0, 60, design, level).ndg[0] == close(expected, rel=1e-9)


def test_each_failure_lowers_the_bound():
    assert (np.diff(lower_bounds(900, np.arange(40), 60, 0.9, 0.8).ndg) < 0).all()


def test_a_missing_bound_says_why():
    bounds = lower_bounds([0, 1e-3], 0, 60, 0.9, 0.8)
    assert bounds.ndg.tolist() == [None, None]
    assert bounds.exponential.tolist()[0] is None
    assert bounds.status[1] == TOO_LITTLE_EXPOSURE
    assert lower_bounds(600, 1, 60, None, 0.8).status[0] == NO_DESIGN_ESTIMATE


def test_small_exposure_rests_on_the_design_estimate():
    assert lower_bounds([12, 6_000], 0, 60, 0.9, 0.8).rests_on_design.tolist() == [True, False]
