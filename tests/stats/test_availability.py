import numpy as np
import pytest

from pipeline.stats.availability import VIEWS, state_probabilities, steady_state
from tests.stats.samples import close, printed


@pytest.mark.parametrize(
    ("failures", "units", "life", "published"),
    [
        ((3, 9, 1), 30, 9212.8, "0.998783 0.000281 0.000842 0.000094"),
        ((7, 1, 8), 27, 4056.89, "0.996231 0.001649 0.000236 0.001884"),
    ],
)
def test_the_published_markov_states(failures, units, life, published):
    rates, expected = np.array(failures) / (units * life), [printed(p) for p in published.split()]
    assert state_probabilities(rates, 25.9, life, 1)[1].tolist() == expected
    assert steady_state(rates, 25.9).tolist() == expected


def test_one_module_follows_the_textbook_curve():
    """A(t) = μ/(ω + μ) + ω/(ω + μ) exp(−(ω + μ) t)."""
    states = state_probabilities(0.1, 2, step=0.5, steps=8)
    assert states[:, 0] == close(5 / 6 + np.exp(-0.6 * 0.5 * np.arange(9)) / 6)
    assert states.sum(axis=1) == close(1)


@pytest.mark.parametrize(
    ("view", "published"), [("standard", "0.99421"), ("user", "0.99130"), ("service_centre", "0.99949")]
)
def test_the_published_views(view, published):
    parts = {"hidden": 28.6, "known": 21.1, "waiting": 2, "repair": 2.8, "pickup": 27.3}
    assert VIEWS[view].availability(9325.41 + 28.6 + 21.1, parts) == printed(published)
