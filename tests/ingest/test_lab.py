"""Test intervals, stresses and a lab's table of inspections."""

import pytest

from tests.ingest.files import read, refused

AGES = ("survived", "age", "failed", "units", "survivors")
INSPECTED = [(0, 10, True, 2, 0), (10, 20, False, 0, 0), (20, 30, True, 1, 17)]


def test_intervals():
    typed = read("lower,upper\n,5\n2,5\n5,5\n5,\n5,inf\n7,6\n,x\n", "life").typed
    assert typed.select(AGES[:3])[:5].rows() == [
        (0, 5, True),
        (2, 5, True),
        (5, 5, True),
        *[(5, 5, False)] * 2,
    ]
    assert typed["problem"].is_null().to_list() == [True] * 5 + [False] * 2


@pytest.mark.parametrize(
    ("heading", "cell", "stresses"),
    [
        ("Temp (°C)", "-40", (-40, None)),
        ("Temperature, K", "368.15", (95, None)),
        ("temp_f", "212", (100, None)),
        ("Voltage (kV)", "1.5", (None, 1500)),
    ],
)
def test_stresses_and_their_units(heading, cell, stresses):
    assert (
        read(f"time;failed;{heading}\n5;1;{cell}\n", "life").typed.select("celsius", "volts").row(0)
        == stresses
    )


def test_a_stress_is_given_on_all_of_a_models_rows_or_on_none():
    typed = read("model,time,failed,volts\nA,5,1,12\nB,5,1,\nA,5,1,\nA,5,1,0\n", "life").typed
    assert typed["problem"].is_null().to_list() == [True, True, False, False]


@pytest.mark.parametrize(
    "content",
    [
        "units on test,time,failures\n20,10,2\n20,20,0\n20,30,1\n",
        "units on test,time,failed\n20,10,2\n,20,0\n,30,1\n",
        "units on test,time,failures found\n20,10,2\n18,20,0\n18,30,1\n",
        "sample size,hours,cumulative failures\n20,10,2\n20,20,2\n20,30,3\n",
        "Units on test: 20\ninspection time,failures\n10,2\n20,0\n30,1\n",
        "Units on test,20\ntime,new failures,total failures\n10,2,2\n20,0,2\n30,1,3\n",
    ],
)
def test_the_forms_of_an_inspection_table(content):
    reading = read(content, "life")
    assert (reading.typed.select(AGES).rows(), reading.warnings) == (INSPECTED, ())


def test_each_combination_of_stresses_has_its_own_survivors_in_any_order():
    typed = read("celsius,on_test,time,found\n80,10,20,1\n90,5,10,5\n80,10,10,3\n", "life").typed
    assert typed.select(AGES).rows() == [(10, 20, True, 1, 6), (0, 10, True, 5, 0), (0, 10, True, 3, 0)]


def test_two_spellings_of_a_model_share_their_survivors():
    typed = read("model,on_test,time,found\nV-3,20,10,2\nv3,20,20,0\nV 3,20,30,1\n", "life").typed
    assert typed.select(AGES).rows() == INSPECTED


def test_a_title_does_not_turn_a_full_list_into_inspections():
    typed = read("Sample size: 2\ntime,failed\n5,1\n9,0\n", "life").typed
    assert typed.select(AGES).rows() == [(5, 5, True, 1, 0), (9, 9, False, 1, 0)]


def test_counts_that_never_fall_are_not_taken_on_trust():
    table = "units on test,time,{}\n20,10,1\n20,20,3\n20,30,4\n".format
    assert "running totals" in refused(table("failures"), "life")
    assert "running totals" in read(table("failures found"), "life").warnings[0]
    assert read(table("new failures"), "life").warnings == ()


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("time,failures\n10,2\n", "how many units"),
        ("on_test,time,found\n5,10,4\n5,20,2\n", "line 3: more units"),
        ("on_test,time,found\n9,10,4\n9,20,\n", "line 3: the number of failures is empty"),
        ("on_test,time,found\n9,10,4\n9,20,x\n", "line 3"),
        ("on_test,time,found\n9,10,4\n9,10,1\n", "another inspection"),
        ("on_test,time,found\n9,10,4\n3,20,1\n", "withdrawn"),
        ("on_test,time,cumulative\n9,10,4\n9,20,1\n", "falls"),
        ("on_test,time,found,cumulative\n9,10,4,4\n9,20,1,6\n", "not the sum"),
        ("time,failed,stress\n5,1,80\n", "which stress"),
        ("time,upper\n1,2\n", "none for lower"),
        ("lower,upper,failed\n1,2,0\n", "Keep either"),
    ],
)
def test_what_is_refused(content, said):
    assert said in refused(content, "life")
