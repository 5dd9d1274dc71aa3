import polars as pl
import pytest

from pipeline.results.field import failure_pattern
from tests.results.fleet import model as model_of

AS_RECORDED = {"has_weak_fraction": False, "ends_in_wear_out": None, "youngest_age": None}


@pytest.mark.parametrize(
    ("upper", "is_surging", "pattern"),
    [(1.157, True, "unknown"), (1.157, False, "wear_out"), (2, True, "wear_out")],
)
def test_a_surge_is_not_told_as_slight_wear_out(upper, is_surging, pattern):
    model = model_of(life=[(0, 10, 1, 700)])
    evidence = {"shape_lower": 1.003, "shape_upper": upper, "weibull_in_doubt": False}
    findings = pl.DataFrame([AS_RECORDED | evidence | {"is_alarmed": is_surging, "is_surging": is_surging}])
    row = failure_pattern.compute.rows_of(model, findings)
    assert row["pattern"] == pattern


@pytest.mark.parametrize(("entry", "pattern"), [(0.4, "early"), (0.5, "unknown")])
def test_early_failures_need_units_watched_in_a_tenth_of_the_warranty(entry, pattern):
    evidence = {"shape_lower": 0.3, "shape_upper": 0.6, "weibull_in_doubt": False}
    findings = pl.DataFrame([AS_RECORDED | evidence | {"is_alarmed": False, "is_surging": False}])
    model = model_of(life=[(entry, 10, 1, 700)], warranty_age=4)
    assert failure_pattern.compute.rows_of(model, findings)["pattern"] == pattern
