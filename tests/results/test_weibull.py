import math

from pipeline.results.field.weibull import compute
from pipeline.results.helpers.assumed_shapes import NO_SHAPE
from tests.results.fleet import model, table
from tests.stats.samples import close, printed, public_set

TIED = [(0, 2, 1, 1), (0, 8, 1, 9), (0, 9, 1, 5), (0, 20, 1, 10), (0, 20, 0, 75)]
NO_FAILURES = [(0, 12, 0, 100)]


def row(method, *models):
    return table(compute, models).filter(model="A", method=method).row(0, named=True)


def test_the_ml_row():
    found = row("ml", model(life=TIED, rated_life=61.0))
    assert (found["status"], found["shape"], found["scale"]) == ("ok", printed("1.80936"), printed("40.0725"))
    assert found["mean_life"] == close(40.0725 * math.gamma(1 + 1 / 1.80936), rel=1e-5)
    assert (found["scale_extrapolated"], found["rated_life_extrapolated"]) == (False, True)


def test_a_scale_near_1e14_is_flagged_and_has_no_mean_life():
    data, _ = public_set("life/ic_lfp1370.csv")
    life = list(zip(*(x.tolist() for x in (data.entry, data.age, data.failed, data.count)), strict=True))
    found = row("ml", model(life=life))
    assert (found["scale_extrapolated"], found["mean_life"]) == (True, None)
    assert "No mean life" in found["note"]


def test_weibayes_without_failures_gives_the_lower_bound_only():
    found = row("weibayes", model(life=NO_FAILURES, weibayes_shape=1.0))
    assert (found["scale"], found["scale_bound"]) == (None, printed("521.15"))
    assert found["status"].startswith("no failures")


def test_the_shape_is_configured_else_the_familys_else_missing():
    siblings = (
        model("B", TIED, family="F"),
        model("other population", [(0, 1, 1, 50), (0, 90, 0, 5)], family="F", population="service_log"),
    )
    borrowed = row("weibayes", model(life=NO_FAILURES, family="F"), *siblings)
    assert (borrowed["shape_source"], borrowed["shape"]) == ("family", printed("1.80936"))
    configured = row("weibayes", model(life=NO_FAILURES, family="F", weibayes_shape=3.0), *siblings)
    assert (configured["shape_source"], configured["shape"]) == ("configured", 3)
    assert row("weibayes", model(life=NO_FAILURES), *siblings)["status"] == NO_SHAPE
