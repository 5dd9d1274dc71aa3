"""Test the loading of ready-made life data."""

from datetime import date

import pytest

LIFE = "select model, age, failed, units from clean.life order by all"


def test_the_file_names_the_model_and_counts_are_grouped(case):
    case.put("life/fan.csv", "time,failed,count\n5,1,1\n5,1,2\n9,0,5000000\n7,0,0\n")
    case.build("clean.monthly_totals")
    assert case.rows(LIFE) == [("fan", 5, True, 3), ("fan", 9, False, 5_000_000)]
    assert case.rows("select month, population, exposure from clean.monthly_totals") == [
        (date(2025, 6, 1), "life_data", 45_000_015)
    ]


def test_a_new_version_replaces_only_the_models_that_it_holds(case):
    case.put("life/lab.csv", "model,time,failed\nA,5,0\nB,5,0\n")
    case.build("clean.life")
    case.put("life/lab.csv", "model,time,failed\nA,8,1\n")
    case.build("clean.file_counts", "clean.life")
    assert case.rows(LIFE) == [("A", 8, True, 1), ("B", 5, False, 1)]


def test_other_files_of_a_model_add_up_but_a_copy_does_not(case):
    case.put("life/1.csv", "model,time,failed\nA,5,0\n")
    case.put("life/1 - Copy.csv", "model,time,failed\nA,5,0\n")
    case.put("life/2.csv", "model,time,failed\nA,5,0\nA,2,1\n")
    assert case.build("clean.life").rows(LIFE) == [("A", 2, True, 1), ("A", 5, False, 2)]


def test_equal_files_without_a_model_column_are_different_models(case):
    for name in "ab":
        case.put(f"life/{name}.csv", "time,failed\n5,1\n")
    assert case.build("clean.life").column("select model from clean.life") == ["a", "b"]


def test_a_renamed_file_renames_its_model_and_leaves_no_old_version_behind(case):
    case.put("life/data.csv", "time,failed\n5,0\n")
    case.build("clean.life")
    file = case.put("life/data.csv", "time,failed\n8,1\n")
    case.build("clean.life")
    file.rename(file.with_name("fan.csv"))
    assert case.build("clean.life").rows(LIFE) == [("fan", 8, True, 1)]


def test_a_model_with_field_records_refuses_life_data(case):
    case.put("life/bp-a50.csv", "time,failed\n5,1\n")
    case.put("service/log.csv", "model,received,in_service,status\nBP A50,2020-01-02,2020-01-01,repair\n")
    case.build("clean.life")
    assert case.rows(LIFE) == [("BP A50", 24, True, 1)]
    assert "has service or sales records" in case.value("select reason from raw.files where needs_mending")


@pytest.mark.parametrize(
    ("heading", "setting", "expected"),
    [
        ("time", "", ("hours", 43_830, 17_532)),
        ("time (days)", "", ("days", 1826.25, 730.5)),
        ("time", 'life_unit = "Month"', ("months", 60, 24)),
        ("time (cycles)", "", ("cycles", None, None)),
        ("time (cycles)", "rated_life = 2000", ("cycles", 2000, None)),
    ],
)
def test_ages_keep_their_unit_and_the_rated_life_follows_it(case, heading, setting, expected):
    case.configure(f"[models.fan]\n{setting}")
    case.put("life/fan.csv", f"{heading},failed\n5,1\n")
    case.build("clean.life")
    assert case.rows("select life_unit, rated_life, warranty_age from clean.model_settings") == [expected]
    assert case.value("select age from clean.life") == 5


def test_two_units_are_never_mixed_in_one_model(case):
    case.put("life/1.csv", "model,time,failed\nA,5,1\n")
    case.put("life/2.csv", "model,time (days),failed\nA,7,1\n")
    case.build("clean.life", "clean.rejected_rows")
    assert case.rows(LIFE) == [("A", 7, True, 1)]
    assert "in hours" in case.value("select reason from clean.rejected_rows")


@pytest.mark.parametrize(("other", "age"), [("100,0", 12), ("0.2,1", 0.1), ("0,1", 12)])
def test_a_failure_at_age_0_comes_first_without_being_0(case, other, age):
    case.put("life/fan.csv", f"time,failed\n0,1\n{other}\n")
    assert case.build("clean.life").value("select min(age) from clean.life") == age


def test_a_failure_at_its_entry_age_is_rejected(case):
    case.put("life/fan.csv", "entry,time,failed\n5,5,1\n0,5,1\n")
    assert case.build("clean.rejected_rows").column("select line from clean.rejected_rows") == [2]
