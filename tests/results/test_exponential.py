import math

from pipeline.results.field.exponential import compute
from tests.results.fleet import model, table
from tests.stats.samples import close, printed


def row(life, **settings):
    return table(compute, [model(life=life, **settings)]).row(0, named=True)


def test_the_figures_stand_without_a_weibull_fit():
    found = row([(0, 9000, 1, 1), *((0, age, 0, 1) for age in (8800, 7000, 4100, 3900))])
    assert (found["status"], found["mtbf"], found["constant_rate_rejected"]) == ("ok", 32_800, None)
    assert found["annual_failure_rate"] == close(1 - math.exp(-8766 / 32_800))
    assert found["warranty_reliability"] == close(math.exp(-4 / 32_800))
    assert found["rated_life_reliability"] == close(math.exp(-60 / 32_800))


def test_no_failures():
    found = row([(0, 12, 0, 100)])
    assert (found["rate"], found["mtbf"], found["mtbf_bound"]) == (0, None, printed("521.15"))
    assert "no failures" in found["note"]


def test_wear_out_rejects_the_constant_rate():
    assert row([(0, age, 1, 5) for age in (95, 100, 105)])["constant_rate_rejected"] is True
    assert row([(0, 5, 1, 1), (0, 12, 0, 99)])["constant_rate_rejected"] is False


def test_cycles_have_no_annual_rate():
    found = row([(0, 5, 1, 1)], life_unit="cycles", year=None, warranty_age=None)
    assert (found["annual_failure_rate"], found["warranty_reliability"]) == (None, None)
    assert "cycles" in found["note"]
