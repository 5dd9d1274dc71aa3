"""Test the alarms from files. Each model sells 1,000 units a month, and each cohort fails twice a month."""

from datetime import date

import pytest

from pipeline.orchestration import graph
from pipeline.results.field.alarm_tests import NEEDS_SALES
from pipeline.results.helpers.excesses import MIXED_LOTS
from pipeline.store.checks import checks_of
from tests.homes import Case

MONTHS = [date(2023 + index // 12, index % 12 + 1, 1) for index in range(18)]
LAST = MONTHS[-1]
CUT_OFF = LAST.replace(day=12)


def failures(model):
    """(in service, received)."""
    for index, sold in enumerate(MONTHS):
        days = [month.replace(day=day) for month in MONTHS[index:] for day in (8, 22)][1:]
        is_bad = model in ("bad month", "bad lot", "mixed lots") and index == 4
        for day in days:
            copies = 4 if is_bad or (model in ("surge", "unsold") and day >= LAST) else 1
            yield from [(sold.replace(day=15), day)] * copies * (day <= CUT_OFF)
    if model == "dead on arrival":
        yield from [(LAST.replace(day=3), LAST.replace(day=4))] * 60
    if model == "sound":
        yield MONTHS[0], CUT_OFF


def fill(case):
    sales, visits = ["model,in_service,quantity,lot"], ["model,serial,in_service,received,status"]
    for model in ("sound", "surge", "bad month", "bad lot", "mixed lots", "dead on arrival", "unsold"):
        for index, month in enumerate(MONTHS):
            lots = {"bad lot": [f"L{index}"], "mixed lots": ["X", "Y"], "unsold": []}.get(model, [""])
            sales += [f"{model},{month:%Y-%m},{1000 // len(lots)},{lot}" for lot in lots]
        visits += [f"{model},{serial},{a},{b},repair" for serial, (a, b) in enumerate(failures(model))]
    case.put("sales/sales.csv", "\n".join(sales))
    case.put("service/log.csv", "\n".join(visits))
    case.configure("""
        [models.sound]
        required_reliability = 0.5
        [models."bad month"]
        required_reliability = 0.99
        required_mtbf_hours = 1e7
        [models.unsold]
        required_reliability = 0.99
    """)
    return case


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return fill(Case(tmp_path_factory.mktemp("home"))).build("results.alarms")


def test_only_what_is_amiss_raises_an_alarm_and_each_only_once(home):
    assert home.rows("select model, kind, month, subject from results.alarms") == [
        ("bad lot", "cohort", MONTHS[4], "2023-05"),
        ("bad lot", "cohort", MONTHS[4], "L4"),
        ("bad month", "cohort", MONTHS[4], "2023-05"),
        ("bad month", "target", LAST, ""),
        ("mixed lots", "cohort", MONTHS[4], "2023-05"),
        ("surge", "trend", LAST, ""),
    ]


def test_a_partly_over_month_is_compared_with_its_own_exposure(home):
    (row,) = home.rows(
        "select observed, expected from results.alarm_tests where model = 'surge' and months = 1"
    )
    assert row == (4 * 17, pytest.approx(17 * 2 * 12 / 30.4, rel=0.1))


def test_skipped_tests_say_what_to_supply(home):
    statuses = "select distinct status from results.alarm_tests where"
    assert home.column(f"{statuses} model = 'unsold'") == [NEEDS_SALES.status]
    assert home.column(f"{statuses} model = 'mixed lots' and test = 'lot'") == [MIXED_LOTS.status]
    assert home.value("select count(distinct (model, kind)) from results.alarm_tests") == 7 * 3


def test_each_kind_has_a_warning(home):
    checks = [
        check for check in checks_of(graph.RECIPES["results.alarms"].tables[0]) if not check.is_blocking
    ]
    assert {check.name: len(home.rows(check.query.select)) for check in checks} == {
        "no_bad_cohort": 4,
        "no_missed_target": 1,
        "no_rising_trend": 1,
    }


def test_an_alarm_keeps_its_identity_from_run_to_run(home, case):
    identities = "select model, month, kind, subject from results.alarms"
    assert fill(case).build("results.alarms", as_of=LAST.replace(day=9)).rows(identities) == home.rows(
        identities
    )
