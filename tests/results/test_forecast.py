"""Test the forecast and the Nevada table, from files."""

import math
from datetime import date

import pytest

from pipeline.results.field.forecast_totals import NO_COST
from pipeline.results.helpers.outlook import NEEDS_FIELD_RECORDS, NEEDS_SALES, NONE_IN_SERVICE
from pipeline.stats.forecast import NO_FAILURES
from tests.homes import Case

RATE = 1 / (999 * 161 + 100 + 500 * 10 + 200 * 71)
"""A's rate a day: one failure, and three sales watched up to 10 June 2020 or their retirement."""


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    case = Case(tmp_path_factory.mktemp("home"))
    case.put(
        "sales/sales.csv",
        """
        model,in_service,quantity,retired
        A,2020-01-01,1000,
        A,2020-02-01,500,2020-02-11
        A,2020-03-31,200,2020-07-10
        window,2020-01-01,100,
        sound,2020-01-01,100,
        gone,2020-01-01,100,2020-05-01
        """,
    )
    case.put(
        "service/log.csv",
        """
        model,serial,received,in_service,status
        A,1,2020-04-10,2020-01-01,repair
        A,1,2020-05-10,2020-01-01,repair
        window,1,2020-04-10,2020-01-01,repair
        gone,1,2020-04-10,2020-01-01,repair
        logged,1,2020-06-10,2020-01-01,repair
        """,
    )
    case.put("life/lab.csv", "time,failed\n5,1\n9,0")
    case.configure("""
        [models.A]
        warranty_months = 7
        repair_cost = 20
        currency = "EUR"
        [models.window]
        reporting_window_months = 8
    """)
    return case.build("results.forecast", "results.forecast_totals", "results.nevada")


def failing(units, start, end):
    return units * (math.exp(-RATE * start) - math.exp(-RATE * end))


def test_twelve_whole_months_follow_the_cut_offs(home):
    rows = home.rows("select month, expected, warranty_expected from results.forecast where model = 'A'")
    assert (len(rows), rows[0][0], rows[-1][0]) == (12, date(2020, 7, 1), date(2021, 6, 1))
    assert rows[0][1:] == pytest.approx([failing(999, 20, 51) + failing(200, 20, 30)] * 2)
    assert rows[1][1:] == pytest.approx([failing(999, 51, 82), failing(999, 51, 52)])
    assert rows[2][2] == 0


def test_the_totals_leave_out_the_rest_of_the_month_and_are_priced(home):
    year = failing(999, 20, 385) + failing(200, 20, 30)
    assert home.rows("""
        select units_in_service, expected, rest_of_month, cost, cost_upper / upper, basis, is_rough
        from results.forecast_totals where model = 'A'
    """) == [pytest.approx((1199, year, failing(1199, 0, 20), 20 * year, 20, "assumed_shape", True))]


def test_nothing_is_expected_past_the_reporting_window(home):
    assert home.column("select month(month) from results.forecast where model = 'window' and upper > 0") == [
        7,
        8,
        9,
    ]


def test_every_model_has_a_forecast_or_a_reason(home):
    assert home.rows("select model, status, cost_status from results.forecast_totals") == [
        ("A", "ok", "ok"),
        ("gone", NONE_IN_SERVICE.status, None),
        ("lab", NEEDS_FIELD_RECORDS.status, None),
        ("logged", NEEDS_SALES.status, None),
        ("sound", NO_FAILURES.status, None),
        ("window", "ok", NO_COST),
    ]
    assert home.column("select distinct model from results.forecast order by model") == ["A", "window"]


def test_the_nevada_table_has_first_failures_and_every_sales_month(home):
    assert home.rows("select * exclude (model) from results.nevada where model in ('A', 'logged')") == [
        (date(2020, 1, 1), date(2020, 4, 1), 3, 1000, 1),
        (date(2020, 2, 1), None, None, 500, 0),
        (date(2020, 3, 1), None, None, 200, 0),
    ]


def test_each_module_gets_its_own_forecast(case):
    case.put("sales/sales.csv", "model,in_service,quantity\nA,2020-01-01,10000\nB,2020-01-01,10")
    visits = [
        f"A,{n},2020-12-31,2020-01-01,repair,{module}" for n, module in enumerate(["pump"] * 3 + ["cuff"])
    ]
    header, unnamed = "model,serial,received,in_service,status,module", "B,1,2020-12-31,2020-01-01,repair,"
    case.put("service/log.csv", "\n".join([header, unnamed, *visits]))
    case.build("results.module_forecast")
    assert case.rows("select model, module, expected, is_rough from results.module_forecast") == [
        ("A", "cuff", pytest.approx(1, rel=1e-3), True),
        ("A", "pump", pytest.approx(3, rel=1e-3), True),
    ]
