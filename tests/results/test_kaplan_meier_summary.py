from pipeline.results.field.kaplan_meier_summary import NONE_FROM_NEW, compute
from tests.results.fleet import model, table
from tests.stats.samples import close


def row(life):
    return table(compute, [model(life=life)]).row(0, named=True)


def test_figures_stop_where_the_data_do():
    found = row([(0, 3, 1, 2), (0, 10, 0, 8)])
    assert (found["b10"], found["median"], found["median_status"]) == (3, None, "not reached")
    assert (found["warranty_reliability"], found["rated_life_reliability"]) == (close(0.8), None)
    assert "rated life" in found["note"]


def test_no_failures_do_not_give_an_interval_of_no_width():
    assert row([(0, 10, 0, 8)])["warranty_reliability_lower"] == close(0.025 ** (1 / 8))


def test_units_that_all_entered_late_give_no_unconditional_figures():
    found = row([(2, 3, 1, 2), (2, 10, 0, 8)])
    assert (found["status"], found["warranty_reliability"], found["b10"]) == (NONE_FROM_NEW, None, None)
