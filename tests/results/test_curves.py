from pipeline.results.field import herd_johnson, kaplan_meier
from tests.results.fleet import model, table
from tests.stats.samples import close

FLEET = [model("A", [(0, 1, 1, 2), (0, 2, 0, 1), (0, 4, 1, 1)]), model("no failures", [(0, 9, 0, 5)])]
COLUMNS = ("model", "age", "at_risk", "failures", "reliability")


def test_kaplan_meier_has_a_row_per_failure_age():
    assert table(kaplan_meier.compute, FLEET).select(*COLUMNS, "std_error").rows() == [
        ("A", 1, 4, 2, close(0.5), close(0.25)),
        ("A", 4, 1, 1, 0, None),
    ]


def test_herd_johnson_gives_the_value_after_each_ages_last_failure():
    assert table(herd_johnson.compute, FLEET).select(COLUMNS).rows() == [
        ("A", 1, 4, 2, close(4 / 5 * 3 / 4)),
        ("A", 4, 1, 1, close(4 / 5 * 3 / 4 * 1 / 2)),
    ]
