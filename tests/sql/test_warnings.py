"""Test what the operator is warned of, and what not."""

import tomllib
from datetime import date, timedelta

import pytest

HEAD = "model,serial,received,in_service,status\n"


def visits(count, model="A", received=date(2025, 6, 1), in_service=None, status="repair", first=0):
    return "".join(
        f"{model},S{n},{received - timedelta(n - first)},"
        f"{in_service or date(2020, 1, 1) + timedelta(n)},{status}\n"
        for n in range(first, first + count)
    )


def warnings(case, kind, columns="message"):
    return case.build("clean.warnings").rows(f"select {columns} from clean.warnings where kind = ?", kind)


def test_sound_records_earn_no_warning(case):
    case.put("service/varna/a.csv", HEAD + visits(40) + visits(2, status="polished", first=40))
    assert case.build("clean.warnings").rows("select * from clean.warnings") == []


def test_a_high_share_of_rejected_rows(case):
    case.put("service/a.csv", HEAD + visits(9) + visits(1, status="polished", first=9))
    assert warnings(case, "reject_share", "subject, found, total") == [("service/a.csv", 1, 10)]


def test_a_centre_gone_silent(case):
    case.put("service/varna/a.csv", HEAD + visits(2, received=date(2025, 3, 1)))
    case.put("service/sofia/a.csv", HEAD + visits(2, first=2))
    ((centre, day, message),) = warnings(case, "silent_centre", "centre, day, message")
    assert (centre, day) == ("varna", date(2025, 3, 1))
    assert "looks better" in message
    case.configure("[quality]\nsilent_days = 365")
    assert warnings(case, "silent_centre") == []


def test_one_in_service_date_for_a_crowd_of_units(case):
    case.put("service/a.csv", HEAD + visits(12, in_service=date(2001, 1, 1)) + visits(8, first=12))
    assert warnings(case, "common_date", "day, found, total") == [(date(2001, 1, 1), 12, 20)]


def test_a_lone_record_that_sets_the_cut_off(case):
    case.put("service/a.csv", HEAD + visits(12, received=date(2021, 6, 1)) + visits(1, first=12))
    assert warnings(case, "lone_record")[0][0].startswith("service/a.csv, line 14:")


def test_matching_serials_suggest_an_alias_that_settles_it(case):
    case.put(
        "sales/a.csv",
        "model,serial,in_service\n" + "".join(f'"Watch ""BP""",S{n},2020-01-01\n' for n in range(5)),
    )
    case.put("service/a.csv", "model,serial,received,status\nWBP-1,S1,2021-01-01,repair\n")
    case.build("clean.warnings")
    assert case.rows("select spelling, model, serials from clean.alias_suggestions") == [
        ("WBP-1", 'Watch "BP"', 1)
    ]
    assert case.rows("select units, failures from results.models") == [(5, 0)]
    case.configure(case.value("select setting from clean.alias_suggestions"))
    case.build("clean.warnings")
    assert case.rows("select units, failures from results.models") == [(5, 1)]
    assert case.rows("select * from clean.alias_suggestions") == []


@pytest.mark.parametrize(
    ("rare", "is_suggested"),
    [
        ("BPA 3AG1", True),
        ("PB 3AG1", True),
        ("BP 3AGI", True),
        ("Acme BP 3AG1", True),
        ("BP 3AG2", False),
        ("BP 3AG10", False),
        ("BP 3AG1+", False),
        ("TX 3KL1", False),
    ],
)
def test_a_near_miss_is_suggested_and_never_merged(case, rare, is_suggested):
    case.put("service/a.csv", HEAD + visits(3, "BP 3AG1") + visits(1, rare, first=3))
    case.build("clean.warnings")
    settings = [tomllib.loads(s) for s in case.column("select setting from clean.alias_suggestions")]
    assert settings == [{"models": {"BP 3AG1": {"aliases": [rare]}}}] * is_suggested
    assert case.value("select count(*) from results.models") == 2
