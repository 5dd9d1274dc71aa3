"""No record is lost or doubled across files."""

import random

import pytest

HEAD = "model,serial,ticket,received,in_service,status,comment\n"
VISITS = "select serial, day(received), status, comment from clean.visits order by all"
BOOKS = "select sum(used), sum(duplicate), sum(rejected) from clean.file_counts"


def visit(serial, day, status="repair", comment="", ticket="", month=2):
    return f"A,{serial},{ticket},2020-{month:02}-{day:02},2020-01-01,{status},{comment}\n"


def load(case, *files, folder="service"):
    for number, rows in enumerate(files):
        case.put(
            f"{folder}/{9 - number}.csv", HEAD + "".join(rows)
        )  # Names run against the order of arrival.
    return case.build("clean.file_counts", "clean.visits")


def test_overlapping_exports_count_each_visit_once(case):
    load(
        case, [visit(1, 1), visit(2, 2)], [visit(2, 2), visit(3, 3)], [visit(1, 1), visit(2, 2), visit(3, 3)]
    )
    assert case.rows(BOOKS) == [(3, 4, 0)]


def test_a_later_version_of_a_units_day_replaces_the_earlier(case):
    load(case, [visit(1, 1)], [visit(1, 1, "test")])
    assert case.rows(VISITS) == [("1", 1, "test", None)]


def test_rows_that_differ_in_one_file_are_separate_and_identical_ones_are_not(case):
    load(case, [visit(1, 1, "test"), visit(1, 1), visit(1, 1)])
    assert case.rows(VISITS) == [("1", 1, "repair", None), ("1", 1, "test", None)]


def test_an_export_that_begins_between_two_visits_of_a_day_loses_neither(case):
    day = [visit(1, 1, comment="pump"), visit(1, 1, comment="cuff"), visit(1, 1, "test")]
    load(case, day, day[1:], day[2:])
    assert case.rows(VISITS) == [
        ("1", 1, "repair", "cuff"),
        ("1", 1, "repair", "pump"),
        ("1", 1, "test", None),
    ]


def test_identical_rows_without_a_serial_are_separate_units_but_not_twice(case):
    load(case, [visit("", 1)] * 3, [visit("", 1)] * 2 + [visit("", 2)])
    assert case.rows(BOOKS) == [(4, 2, 0)]
    assert case.value("select count(distinct unit) from clean.visits") == 4


def test_rows_without_a_serial_are_different_units_in_other_centres_or_under_other_tickets(case):
    load(case, [visit("", 1, ticket="T1")], [visit("", 1, ticket="T2")], folder="service/varna")
    load(case, [visit("", 1, ticket="T1"), visit(5, 5)], folder="service/sofia")
    assert case.rows(BOOKS) == [(4, 0, 0)]


@pytest.mark.parametrize(("serial", "day"), [(1, 9), (7, 1), (7, 9), ("", 1)])
def test_a_ticket_carries_a_correction_of_the_serial_or_the_date(case, serial, day):
    load(case, [visit(1, 1, ticket="T1")], [visit(serial, day, ticket="T1")])
    assert case.rows(VISITS) == [(str(serial) or None, day, "repair", None)]


def test_a_ticket_number_that_is_used_again_loses_nothing(case):
    load(case, [visit(1, 1, ticket="1")], [visit(2, 1, ticket="1", month=12)])
    assert case.rows(BOOKS) == [(2, 0, 0)]


def test_a_ticket_of_two_units_keeps_the_one_that_a_later_file_leaves_out(case):
    load(case, [visit(1, 1, ticket="T"), visit(2, 1, ticket="T")], [visit(1, 2, ticket="T")])
    assert case.rows(VISITS) == [("1", 2, "repair", None), ("2", 1, "repair", None)]


def test_a_rejected_version_replaces_nothing(case):
    load(case, [visit(1, 1, ticket="T1")], [visit(1, 1, "polished", ticket="T1")])
    assert case.rows(VISITS) == [("1", 1, "repair", None)]


def test_a_rejected_row_is_open_until_it_is_corrected_and_only_once(case):
    bad = [visit(1, 31), visit(2, 2, "polished"), visit(3, 3, "polished")]
    load(case, bad, [*bad, visit(4, 4)], [visit(1, 28), visit(2, 2)])
    assert case.rows("select file, line from clean.rejected_rows where is_open") == [("service/8.csv", 4)]
    assert case.rows(BOOKS) == [(3, 0, 6)]


@pytest.mark.parametrize("seed", range(4))
def test_any_overlapping_cuts_in_any_order_give_the_whole_log(case, seed):
    pick = random.Random(seed)
    log = sorted(
        {
            (pick.randint(1, 9), pick.choice("123"), pick.choice(("repair", "test")), pick.choice("xy"))
            for _ in range(40)
        }
    )
    log = sorted(log + [(pick.randint(1, 9), "", "repair", "x") for _ in range(12)])
    spans = [(1, 4), (3, 6), (6, 9), (1, pick.randint(1, 9))]
    pick.shuffle(spans)
    load(case, *([visit(s, d, status, c) for d, s, status, c in log if a <= d <= b] for a, b in spans))
    found = case.rows("select day(received), coalesce(serial, ''), status, comment from clean.visits")
    assert sorted(found) == log


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        (["A,1,1,2020-01-06,2019-01-01,repair,\n"], ["B,4,1,2020-02-03,2019-04-01,test,\n"]),
        (
            [visit(1, 1, ticket="R7"), visit(2, 1, ticket="R7")],
            [visit(3, 8, ticket="R7"), visit(4, 8, ticket="R7")],
        ),
        ([visit(1, 1, ticket="WARRANTY")], [visit(2, 1, ticket="WARRANTY")]),
        ([visit(1, 1, ticket="17")], [visit(1, 1, "test", ticket="17", month=12)]),
        ([visit(1, 1, ticket="1")], [visit(1, 1, "test", ticket="2")]),
    ],
    ids=["restarted", "batch", "a word", "much later", "another ticket"],
)
def test_what_is_no_correction_replaces_nothing(case, earlier, later):
    assert load(case, earlier, later).rows(BOOKS) == [(len(earlier + later), 0, 0)]


def test_a_tickets_test_alone_does_not_hide_its_repair(case):
    load(case, [visit(1, 1, ticket="1"), visit(1, 1, "test", ticket="1")], [visit(1, 1, "test", ticket="1")])
    assert case.rows(VISITS) == [("1", 1, "repair", None), ("1", 1, "test", None)]


@pytest.mark.parametrize("named", [visit(5, 1), visit("", 1, ticket="T1")])
def test_a_later_file_may_fill_in_a_serial_or_a_ticket(case, named):
    load(case, [visit("", 1), visit("", 1), visit(6, 1)], [named, visit("", 1), visit(6, 1)])
    assert case.rows(BOOKS) == [(3, 3, 0)]


def test_a_unit_named_in_both_files_takes_no_nameless_ones_place(case):
    assert load(case, [visit("", 1), visit(6, 1)], [visit(6, 1), visit(7, 2)]).rows(BOOKS) == [(3, 1, 0)]
