from pipeline.results.field.gamma_bayes import NO_FAILURES_YET, compute
from pipeline.stats.family_prior import FEW_SIBLINGS
from tests.results.fleet import model, table
from tests.stats.samples import close

LOG, BASE = "service_log", "installed_base"


def test_each_posterior_is_the_next_prior():
    frame = table(
        compute, [model(months=[(4, BASE, 50, 0, 0), (5, BASE, 200, 2, 30), (6, BASE, 500, 3, 60)])]
    )
    columns = ("status", "prior_alpha", "prior_beta", "alpha", "beta", "rate")
    assert frame.filter(variant="exposure").select(columns).rows() == [
        (NO_FAILURES_YET, 0, 0, 0, 50, None),
        ("ok", 0, 50, 2, 200, 0.01),
        ("ok", 2, 200, 3, 500, 0.006),
    ]
    assert frame.filter(variant="failures_only")["beta"].to_list() == [0, 30, 60]
    assert frame.filter(variant="family").is_empty()


def test_siblings_are_those_of_the_same_family_unit_and_population_in_that_month():
    steady = [(4, BASE, 50, 0, 0), (5, BASE, 100, 1, 9), (6, BASE, 300, 2, 9)]
    fleet = [
        model("new", months=[(4, BASE, 0, 0, 0), (5, BASE, 10, 0, 0), (6, BASE, 100, 0, 0)], family="F"),
        model("B", months=steady, family="F"),
        model("C", months=steady, family="F"),
        model("switches", months=[(4, LOG, 7, 1, 5), *steady[1:]], family="F"),
        model("other unit", months=steady, family="F", life_unit="cycles"),
        model("other family", months=steady, family="G"),
    ]
    rows = table(compute, fleet).filter(model="new", variant="family")
    assert rows.select("status", "siblings").rows() == [(FEW_SIBLINGS, 2), ("ok", 3), ("ok", 3)]
    # Identical siblings: the start is capped at their failures, and has their rate.
    april, may, june = rows.select("family_alpha", "family_beta", "prior_alpha", "prior_beta", "rate").rows()
    assert april == (None,) * 5
    assert may == close((3, 300, 3, 300, 3 / 310))
    assert june == close((6, 900, 3, 310, 6 / 1000))
