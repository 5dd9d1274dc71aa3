"""Test what holds for every result table."""

import math
import weakref
from dataclasses import replace
from datetime import date

import numpy as np
import polars as pl
import pytest

from pipeline.orchestration.graph import RECIPES
from pipeline.results import METHODS
from pipeline.results.helpers.inputs import Shared
from pipeline.results.helpers.method import method
from pipeline.results.helpers.model import MODELS
from pipeline.results.helpers.runner import MethodRunner
from pipeline.store import database
from pipeline.store.tables import STATUS, count, day, number
from tests.results.fleet import model, table

pytestmark = pytest.mark.filterwarnings("error")
every_method = pytest.mark.parametrize(
    "method",
    [
        m
        for m in METHODS
        if set(m.queries) == set(MODELS.inputs.values()) or m.table.name == "results.weibull"
    ],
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
    frame = table(method, FLEET)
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
    frame = table(method, [])
    assert (frame.height, frame.schema) == (0, table(method, FLEET[:1]).schema)


@every_method
def test_a_broken_model_changes_nothing_for_the_others(method, caplog):
    frame = table(method, [model("broken", [(0, -1, 1, 1)], family="F"), *FLEET])
    assert "broken" in caplog.text
    assert frame.filter(pl.col("model") != "broken").equals(table(method, FLEET))
    own = frame.filter(model="broken")
    assert own["status"].str.contains("unexpected").mean() == 1 if "status" in own.columns else own.is_empty()


@pytest.mark.parametrize("other", [np.array([3]), [3], [None], np.ma.MaskedArray([3], mask=True), []])
def test_arrays_of_counts_and_dates_join_any_other_models_rows(other):
    declare = method("results.x", "Rows.", day("day", "A day."), count("n", "A count."), group="x")
    days = np.array(["2024-02-29", "2024-03-01"], dtype="datetime64[D]")
    rows = {"A": {"day": days, "n": np.array([1, 2])}, "B": {"n": other}}
    frame = table(declare(lambda m: rows[m.name]), [model("A"), model("B")])
    assert frame.dtypes == [pl.String, pl.Date, pl.Int64]
    assert frame.rows() == [
        ("A", date(2024, 2, 29), 1),
        ("A", date(2024, 3, 1), 2),
        *(("B", None, n) for n in np.ma.array(other).tolist()),
    ]


def test_a_number_that_is_not_finite_becomes_a_status():
    declare = method("results.x", "One row per model.", STATUS, number("x", "A figure."), group="x")
    figures = {"A": math.nan, "B": 1.0}
    frame = table(declare(lambda m: {"status": "ok", "x": figures[m.name]}), [model("A"), model("B")])
    assert frame["x"].to_list() == [None, 1.0]
    assert "not a finite number" in frame["status"][0]


def test_each_table_is_declared_once():
    assert len({each.table.name for each in METHODS}) == len(METHODS)


def test_only_a_table_that_uses_the_field_models_depends_on_them():
    readers = {m.table.name for m in METHODS if "clean.life" in RECIPES[m.table.name].reads}
    assert {m.table.name for m in METHODS} - readers == {
        *("results.acceleration", "results.lab_curves", "results.lab_points", "results.lab_tests"),
        *("results.prediction", "results.design_parts", "results.design_figures", "results.key_figures"),
    }


def test_a_shared_input_is_made_once_and_freed_after_its_last_method():
    class Subjects(dict):
        pass

    def make(rows):
        made.append(weakref.ref(subjects := Subjects({name: name for name in sorted(rows)})))
        return subjects

    made, select = [], "from (values ('A', 1), ('B', 2), ('B', 3)) t(model, n)"
    options = {"group": "x", "subjects": Shared(make, rows=select), "inputs": {"own": select}}
    first, second = (
        method(name, "Rows.", count("n", "A sum."), **options)(lambda _, own: {"n": own["n"].sum()})
        for name in ("results.x", "results.y")
    )
    runner = MethodRunner(db := database.connect(), [first, second])
    runner.run(first)
    runner.run(second)
    assert db.execute("from results.y").fetchall() == [("A", 1), ("B", 5)]
    assert [subjects() for subjects in made] == [None]
