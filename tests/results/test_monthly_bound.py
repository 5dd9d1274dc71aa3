from pipeline.results.field.monthly_bound import compute
from pipeline.results.helpers.notes import NO_RATED_LIFE
from tests.results.fleet import model, table
from tests.stats.samples import printed

MONTHS = [(4, "service_log", 0, 0, 0), (5, "service_log", 12, 0, 0), (6, "installed_base", 600, 1, 9)]


def test_each_month_has_the_bound_of_its_own_totals():
    frame = table(compute, [model(months=MONTHS, bound_level=0.8)])
    assert frame["lower_bound"].to_list() == [None, printed("0.747355"), printed("0.836251")]
    assert frame["exponential_bound"][2] == printed("0.741240")
    assert frame["rests_on_design"].to_list() == [None, True, False]


def test_without_a_design_estimate_the_exponential_bound_stands():
    last = table(compute, [model(months=MONTHS, bound_level=0.8, design_reliability=None)]).row(
        -1, named=True
    )
    assert (last["lower_bound"], last["exponential_bound"]) == (None, printed("0.741240"))
    assert "design_reliability" in last["status"]


def test_without_a_rated_life_there_is_no_bound():
    frame = table(compute, [model(months=MONTHS, rated_life=None)])
    assert frame.select("status", "exponential_bound").rows() == [(NO_RATED_LIFE, None)] * 3
