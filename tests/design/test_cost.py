from itertools import product

import pytest
from pytest import approx

from pipeline.design import cheapest
from pipeline.design.cost import Cost


def test_the_published_example():
    ideal = cheapest(Cost(target=0.999, success=0.95, exponent=0.5)).ideal
    assert ideal.reliability == approx(0.825970, abs=5e-7)
    assert ideal.sets == approx(4.4984, abs=5e-5)


@pytest.mark.parametrize(
    ("target", "success", "exponent"), list(product([0.5, 0.999], [0.1, 0.95, 1], [0.05, 0.5, 10]))
)
def test_the_whole_number_against_trying_them_all(target, success, exponent):
    needs = {n: (1 - (1 - target) ** (1 / n)) / success for n in range(1, 2000)}
    cost, sets = min((7 * n * (1 - p) ** -exponent, n) for n, p in needs.items() if p < 1)
    whole = cheapest(Cost(target=target, success=success, exponent=exponent, base_cost=7)).whole
    assert (whole.sets, whole.cost) == (sets, approx(cost))
