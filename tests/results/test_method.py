"""What holds for every result table."""

import math
from dataclasses import replace
from datetime import date

import numpy as np
import polars as pl
import pytest

from pipeline.results import METHODS
from pipeline.results.helpers.method import tabulate
from pipeline.store.tables import MODEL, STATUS, Table, count, day, number
from tests.results.fleet import model

pytestmark = pytest.mark.filterwarnings("error")
every_method = pytest.mark.parametrize(
    "method",
    [method for method in METHODS if not method.inputs or method.table.name == "results.weibull"],
    ids=lambda method: method.table.name,
)

LIVES = {
    "ordinary": [(0, 2, 1, 1), (0, 8, 1, 14), (0, 20, 1, 10), (0, 20, 0, 75)],
    "no failures": [(0, 12, 0, 100)],
    "no exposure": [(0, 0, 0, 4), (7, 7, 0, 1)],
    "dead on arrival": [(0, 12, 1, 40)],
    "oldest fails": [(0, 9000, 1, 1), (0, 8800, 0, 1)],
    "all late": [(10, 15, 1, 1), (10, 20, 0, 3)],
    "millions": [(0, 1, 1, 5_000_000), (0, 2, 1, 5_000_000), (0, 3, 0, 5_000_000)],
}
ORDINARY = model("inspected", LIVES["ordinary"], weibayes_shape=2)
FLEET = [
    replace(ORDINARY, life_table=ORDINARY.life_table.with_columns(survived=pl.col("age") - pl.col("failed"))),
    *(model(name, rows, family="F") for name, rows in LIVES.items()),
    model("cycles", LIVES["ordinary"], life_unit="cycles", year=None, rated_life=None, warranty_age=None),
]


@every_method
def test_awkward_models_give_a_sound_table(method, caplog):
    frame = method.compute(FLEET)
    assert not caplog.records
    assert frame.columns == [column.name for column in method.table.columns]
    for column in method.table.columns:
        values = frame[column.name].drop_nulls()
        assert column.type != "DOUBLE" or values.is_finite().all()
        assert not column.is_probability or values.is_between(0, 1).all()
        if f"{column.name}_lower" in frame.columns:
            lower, value, upper = (pl.col(column.name + end) for end in ("_lower", "", "_upper"))
            assert frame.filter((lower > value) | (value > upper)).is_empty()
    if "status" in frame.columns:
        assert frame["status"].null_count() == 0
        assert set(frame["model"]) == {m.name for m in FLEET}


@every_method
def test_no_models_give_an_empty_table_of_the_same_types(method):
    frame = method.compute([])
    assert (frame.height, frame.schema) == (0, method.compute(FLEET[:1]).schema)


@every_method
def test_a_broken_model_changes_nothing_for_the_others(method, caplog):
    frame = method.compute([model("broken", [(0, -1, 1, 1)], family="F"), *FLEET])
    assert "broken" in caplog.text
    assert frame.filter(pl.col("model") != "broken").equals(method.compute(FLEET))
    own = frame.filter(model="broken")
    assert own["status"].str.contains("unexpected").mean() == 1 if "status" in own.columns else own.is_empty()


@pytest.mark.parametrize("other", [np.array([3]), [3], [None], np.ma.MaskedArray([3], mask=True), []])
def test_arrays_of_counts_and_dates_join_any_other_models_rows(other):
    table = Table("results.x", "Rows.", (MODEL, day("day", "A day."), count("n", "A count.")))
    days = np.array(["2024-02-29", "2024-03-01"], dtype="datetime64[D]")
    rows = {"A": {"day": days, "n": np.array([1, 2])}, "B": {"n": other}}
    frame = tabulate(table, [model("A"), model("B")], lambda m: rows[m.name])
    assert frame.dtypes == [pl.String, pl.Date, pl.Int64]
    assert frame.rows() == [
        ("A", date(2024, 2, 29), 1),
        ("A", date(2024, 3, 1), 2),
        *(("B", None, n) for n in np.ma.array(other).tolist()),
    ]


def test_a_number_that_is_not_finite_becomes_a_status():
    table = Table("results.x", "One row per model.", (MODEL, STATUS, number("x", "A figure.")))
    figures = {"A": math.nan, "B": 1.0}
    frame = tabulate(table, [model("A"), model("B")], lambda m: {"status": "ok", "x": figures[m.name]})
    assert frame["x"].to_list() == [None, 1.0]
    assert "not a finite number" in frame["status"][0]
