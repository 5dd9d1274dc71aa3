from itertools import product
from math import exp, prod

import numpy as np
import pytest
from pytest import approx
from scipy.sparse.csgraph import connected_components

from pipeline.design import DesignError, system_reliability
from pipeline.design.diagram.table import Diagram
from pipeline.stats.estimate import NoEstimate
from tests.design.models import system

P = exp(-1)
BRIDGE = '[["in", "x", "a"], ["in", "y", "b"], ["x", "y", "c"], ["x", "out", "d"], ["y", "out", "e"]]'


def solve(text, **modules):
    """Evaluate the diagram at 1,000 h, so that a rate of 1,000 gives λt = 1."""
    return system_reliability(modules, 1000, system(f"[diagram]\n{text}").diagram)


@pytest.mark.parametrize(
    ("text", "reliability", "mean_life"),
    [
        ('parallel = ["a"]\ncopies = 2', 2 * P - P**2, 1500),
        ('parallel = ["a"]\ncopies = 200', 1 - (1 - P) ** 200, sum(1000 / i for i in range(1, 201))),
        ('k_of_n = ["a"]\ncopies = 3\nneed = 2', 3 * P**2 - 2 * P**3, 5000 / 6),
        ('standby = ["a"]\ncopies = 3', P * 2.5, 3000),
        ('standby = ["a"]\ncopies = 3\nswitch = 0.9', P * (1.9 + 0.405), 2710),
        ('standby = ["a"]\ncopies = 2\ndormant = 0.5', P * (1 + 2 * (1 - P**0.5)), 1000 + 1000 / 1.5),
        ('standby = ["a"]\ncopies = 2\ndormant = 1', 2 * P - P**2, 1500),
        ('standby = ["a"]\ncopies = 5\nneed = 4', P**4 * 5, 500),
        ('standby = ["a", "b"]\nblocks.b.rate = 2000', 2 * P - P**2, 1500),
        ('standby = ["a", "b"]\nblocks.b.rate = 1e-6', 1 - 1e-9 * P, 1e12 + 1000),
    ],
)
def test_textbook_laws(text, reliability, mean_life):
    result = solve(text, a=1000)
    assert (result.reliability, result.mean_life) == approx((reliability, mean_life), rel=1e-9)
    assert result.curve([0, 1000]) == approx([1, reliability])


def test_two_of_three_with_a_voter():
    vote = 'k_of_n = ["a"]\ncopies = 3\nneed = 2\nvoter = '
    fixed, named = solve(vote + "0.99", a=1000), solve(vote + '"v"', a=1000, v=1000)
    assert fixed.reliability == approx(0.99 * (3 * P**2 - 2 * P**3))
    assert isinstance(fixed.mean_life, NoEstimate)
    assert (named.reliability, named.mean_life) == approx((3 * P**3 - 2 * P**4, 500))


def test_fifty_parts_plain_and_duplicated():
    part = "\nblocks.part.reliability = 0.9"
    plain = 'series = ["part"]\ncopies = 50'
    whole = 'parallel = ["all"]\ncopies = 2\nblocks.all = { series = ["part"], copies = 50 }'
    each = 'series = ["pair"]\ncopies = 50\nblocks.pair = { parallel = ["part"], copies = 2 }'
    found = [solve(text + part).reliability for text in (plain, whole, each)]
    assert found == approx([0.00515, 0.01028, 0.60501], abs=5e-6)


def test_a_bridge():
    result = solve(f"network = {BRIDGE}", **dict.fromkeys("abcde", 1000))
    assert (result.reliability, result.mean_life) == approx(
        (2 * P**2 + 2 * P**3 - 5 * P**4 + 2 * P**5, 49000 / 60)
    )
    assert {block.name: block.importance for block in result.blocks}["c"] == approx(2 * P**2 * (1 - P) ** 2)


@pytest.mark.parametrize("seed", range(4))
def test_networks_against_every_state(seed):
    random = np.random.default_rng(seed)
    nodes, chances = ["in", "x", "y", "z", "out"], random.uniform(0.2, 0.9, 7)
    pairs = [(0, 1), (1, 2), (2, 3), (3, 4), *(random.choice(5, 2, replace=False) for _ in range(3))]
    expected = 0
    for state in product([0, 1], repeat=7):
        graph = np.zeros((5, 5))
        for (i, j), works in zip(pairs, state, strict=True):
            graph[i, j] += works
        labels = connected_components(graph, directed=False)[1]
        expected += (labels[0] == labels[4]) * prod(np.where(state, chances, 1 - chances))
    diagram = Diagram(network=[[nodes[i], nodes[j], f"e{n}"] for n, (i, j) in enumerate(pairs)])
    modules = {f"e{n}": -np.log(p) for n, p in enumerate(chances)}
    assert system_reliability(modules, 1e6, diagram).reliability == approx(expected)


def test_modules_are_in_series_unless_the_diagram_says_otherwise():
    plain = system_reliability({"a": 1000, "b": 3000}, 1000)
    assert (plain.reliability, plain.mean_life) == approx((P**4, 250))
    result = solve('parallel = ["A"]\ncopies = 2\nnot_needed = ["lamp"]', a=1000, b=1000, lamp=5000)
    assert (result.reliability, result.added_in_series) == (approx(P * (2 * P - P**2)), ("b",))
    blocks = {block.name: block for block in result.blocks}
    assert (blocks["a"].importance, blocks["b"].importance) == approx((P * (1 - P), 2 * P - P**2))
    assert blocks["a"].gain == approx(P - result.reliability)


def test_a_path_that_never_fails_has_no_mean_life():
    assert isinstance(solve('standby = ["a", "b"]', a=1000, b=0).mean_life, NoEstimate)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('parallel = ["pump", "Pump"]', "already used"),
        ('series = ["pump", "b"]\nblocks.b.parallel = ["pump"]', "already used"),
        ('series = ["b"]\nblocks.b.series = ["b"]', "already used"),
        ('series = ["pump"]\nblocks.b.series = ["c"]\nblocks.c.series = ["b"]', "doesn't lead to"),
        ('series = ["pupm"]', 'diagram.series: "pupm" is no block or module. Did you mean "pump"'),
        ('series = ["pump"]\nblocks.pump.rate = 1', "Rename"),
        ('standby = ["pump", "b"]\nblocks.b.reliability = 0.9', "no constant rate"),
        ('standby = ["pump"]\ncopies = 65', "over 64 states"),
        ('network = [["in", "end", "pump"]]', "no path leads"),
        ('network = [["in", "out", "b"], ["in", "otu", "pump"]]\nblocks.b.rate = 1', "is on no path"),
        (
            'series = ["b0"]\nblocks.b40.rate = 1\n'
            + "".join(f'blocks.b{n}.series = ["b{n + 1}"]\n' for n in range(40)),
            "nest 30 deep",
        ),
    ],
)
def test_a_wrong_diagram_gives_no_estimate(text, words):
    with pytest.raises(DesignError, match=words):
        solve(text, pump=1)
