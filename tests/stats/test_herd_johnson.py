import numpy as np
import pytest
from scipy.stats import linregress

from pipeline.stats.herd_johnson import ONE_FAILURE_AGE, fit_line, herd_johnson
from tests.stats.samples import LIFE_SETS, close, life, printed, public_set


def test_the_published_first_of_30():
    points = herd_johnson(life([144], [(500, 29)]))
    assert (points.reliability[0], points.log_hazard[0]) == (printed("0.9677"), printed("-3.4176"))


def test_by_hand_with_a_tie_and_late_entry():
    points = herd_johnson(life([(1, 2), 5], [2, (9, 2, 3)]))
    assert points.reliability.tolist() == close([4 / 5 * 3 / 4, 4 / 5 * 3 / 4 * 3 / 4])


@pytest.mark.parametrize(
    ("ties", "survivors"),
    [([1, 3, 2], 4), ([512, 513, 1], 0), ([300_000, 2, 700], 10**7), ([3, 1_000, 1_000_000], 0)],
)
def test_the_line_has_a_point_for_each_failed_unit(ties, survivors):
    ages = [2.0, 7.0, 11.0]
    ranks = sum(ties) + survivors - np.arange(sum(ties))
    expected = linregress(np.log(np.log1p(1 / ranks).cumsum()), np.log(np.repeat(ages, ties)))
    line = fit_line(life(zip(ages, ties, strict=True), [(20, survivors)]))
    assert (line.shape, line.scale, line.r_squared) == close(
        (1 / expected.slope, np.exp(expected.intercept), expected.rvalue**2), rel=1e-9
    )


def test_a_line_needs_two_ages():
    assert fit_line(life([(5, 3)], [9])) == ONE_FAILURE_AGE


@pytest.mark.parametrize("name", LIFE_SETS)
def test_agrees_with_r(name):
    data, reference = public_set(name)
    points = herd_johnson(data)
    for point in reference["herd_johnson"]:
        i = np.searchsorted(points.age, point["time"])
        # The reference may name a failure inside a tie; the table holds the tie's last.
        later = points.failures[: i + 1].sum() - point["failure_number"]
        left = points.at_risk[i] - points.failures[i] + 1
        assert points.reliability[i] * (left + later) / left == close(point["reliability"])
