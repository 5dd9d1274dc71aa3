import polars as pl
import pytest

from tests.ingest.files import as_xlsx, columns, read, refused, setting_in
from tests.paths import public_data


@pytest.mark.parametrize("name", ["ball_bearing", "bearing_cage", "ic_lfp1370", "shock_absorber"])
def test_classic_sets(name):
    path = public_data(f"life/{name}.csv")
    typed = read(path.read_bytes(), "life").typed
    assert (
        typed.select("age", "failed", "units").rows()
        == pl.read_csv(path).select("time", "failed", "count").rows()
    )


def test_defaults_and_problems():
    typed = columns(
        kind="life", time=["0", "5", "-1", "5", "", "inf"], entry=["", "5", "", "6", "", ""]
    ).typed
    assert typed.select("spelling", "entry", "age", "units")[:2].rows() == [(None, 0, 0, 1), (None, 5, 5, 1)]
    for reason, problem in zip(
        ["negative", "after", "empty", "not a number"], typed["problem"][2:], strict=True
    ):
        assert reason in problem


def test_marks_of_failure():
    typed = columns(
        kind="life", failed=["1", "1.0", "F", "true", "да", "0", "s", "Censored", "-1", "1?", ""]
    ).typed
    assert typed["failed"].to_list() == [True] * 5 + [False] * 3 + [None] * 3
    assert typed["problem"].null_count() == 8


@pytest.mark.parametrize("content", ["time,status\n5,1\n6,2\n7,2\n", "time,censored\n5,1\n6,0\n"])
def test_codes_that_may_mean_the_opposite(content):
    assert "1 or F" in refused(content, "life")


@pytest.mark.parametrize(
    ("time", "count", "ages", "units"),
    [
        (["1,234", "2,5"], ["1", "1.000"], [1.234, 2.5], [1, 1000]),
        (["1,234", "2.5"], ["1", "1"], [1234, 2.5], [1, 1]),
        (["1.234", "1.234,5"], ["1", "1"], [1234, 1234.5], [1, 1]),
        (["1.234", "0.125"], ["1", "1"], [1.234, 0.125], [1, 1]),
        (["1\u00a0234", "1e3"], ["1,234", "5000000"], [1234, 1000], [1234, 5_000_000]),
        (["5", "6"], ["1,000", "950"], [5, 6], [1000, 950]),
    ],
)
def test_the_decimal_mark_comes_from_the_file(time, count, ages, units):
    typed = columns(kind="life", time=time, count=count).typed
    assert (typed["age"].to_list(), typed["units"].to_list()) == (ages, units)


@pytest.mark.parametrize("rows", ["1.234;1;1", "5;1;2.000", "1,234;1;1\n1.5;1;1\n1,5;1;1"])
def test_an_ambiguous_number(rows):
    assert setting_in(refused(f"time;failed;count\n{rows}\n", "life")) == '[life]\ndecimal = "."'


def test_the_decimal_setting():
    assert columns("life.decimal = ','", "life", time=["1.234", "1.5"]).typed["age"].to_list() == [1234, None]


def test_a_dot_between_commas_is_a_decimal_point():
    assert read("time,failed\n1.234,1\n", "life").typed["age"][0] == 1.234


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("time", None),
        ("time (cycles)", "cycles"),
        ("Days", "days"),
        ("км", "km"),
        ("Наработка, ч", "hours"),
        ("age_years", "years"),
        ("Cycles to failure", "cycles"),
        ("Time [Landings]", "landings"),
        ("time (1000 h)", "1000 h"),
    ],
)
def test_the_unit_of_life(heading, unit):
    assert read(f"{heading};failed\n5;1\n", "life").life_unit == unit


def test_two_units_in_one_file():
    assert "days and hours" in refused("time (days);entry (h);failed\n5;1;1\n", "life")


def test_mileage_is_not_hours():
    assert read("mileage,failed\n5,1\n", "life").life_unit == "mileage"
    assert read("mileage (km),failed\n5,1\n", "life").life_unit == "km"
    assert read("mileage,failed\n5,1\n", "life", "models.a.life_unit = 'km'").life_unit is None


def test_sheets_without_a_model_are_not_pooled_silently():
    book = as_xlsx([["time", "failed"], [10, 1]], more=[[["time", "failed"], [1000, 1]]])
    reading = read(book, "life")
    assert "add a model column" in reading.warnings[0]
    assert not read(book, "life", reading.hints[0].setting).warnings
