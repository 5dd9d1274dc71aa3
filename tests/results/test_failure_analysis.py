"""Test one home of small models, each worked by hand. The cut-off is 2024-12-31."""

import logging
from datetime import date, timedelta

import numpy as np
import pytest

from pipeline.results.field import availability, bayes_weibull, failure_pattern, modules, repeat_repairs
from pipeline.stats.laws.pattern import NO_SINGLE_PATTERN
from pipeline.stats.weibull.fit import fit_weibull
from tests.homes import Case
from tests.stats.samples import close, life

WITH_STATUS = (
    "modules availability markov turnaround repeat_repairs bayes_weibull laws failure_pattern safety_update"
)
TABLES = [f"results.{name}" for name in (*WITH_STATUS.split(), "law_curves", "mean_cumulative")]
SOLD = date(2023, 1, 1)


def visit(model, serial, day, comment="", stay=2, status="repair", region=""):
    """`day` is the unit's age in days. The unit was sold 730 days before the cut-off."""
    received = SOLD + timedelta(day)
    returned = "" if stay is None else received + timedelta(stay)
    return f"{model},{serial},{received},{returned},{SOLD},{status},{comment},{region}\n"


VISITS = [
    visit("Base", "U1", 100, "pump and cuff"),
    visit("Base", "U1", 100, "tightened"),
    visit("Base", "U1", 192, "cuff", stay=4),
    visit("Base", "U2", 200, "cuff"),
    visit("Base", "U2", 293, "pump", stay=0),
    visit("Base", "U3", 500, "pump"),
    visit("Base", "U4", 700),
    visit("Base", "U4", 730, stay=None),
    visit("Log", "L1", 100, "pump"),
    visit("Log", "", 300, "pump"),
    visit("Log", "L2", 50, status="test"),
    visit("Log", "L2", 600, status="test"),
    visit("Window", "W1", 20),
    visit("Window", "W1", 100),
    visit("Window", "W1", 300),
    visit("Window", "W1", 380),
    visit("Bulk", "B1", 400),
    visit("Placed", "P1", 400, region="South"),
    visit("Dead", "D1", 0),
]


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    case = Case(tmp_path_factory.mktemp("home"))
    case.configure("""
        [models.Base]
        hidden_hours = 30
        known_hours = 20
        waiting_hours = 4
        repair_hours = 6
        pickup_hours = 40

        [models.Window]
        log_start = 2023-02-20
        reporting_window_months = 12

        [models.Modes]
        life_unit = "days"
        waiting_hours = 0
        repair_hours = 12
        pickup_hours = 0
        """)
    case.put(
        "service/log.csv",
        "model,serial,received,returned,in_service,status,comment,region\n" + "".join(VISITS),
    )
    serials = "".join(f"Base,U{n},{SOLD},North\n" for n in range(1, 5))
    case.put("sales/serials.csv", "model,serial,in_service,region\n" + serials)
    case.put(
        "sales/bulk.csv",
        """
        model,in_service,quantity,retired,region
        Base,2023-01-01,4,,South
        Base,2023-01-01,2,2023-05-31,South
        Window,2023-01-01,10,,
        Bulk,2023-01-01,50,,North
        Bulk,2023-01-01,50,,South
        Placed,2023-01-01,50,,North
        Placed,2023-01-01,20,,South
        Sound,2024-12-31,5000000,,
        """,
    )
    case.put("life/Modes.csv", "time,failed,count,mode\n0,1,1,Seal\n4,1,2,seal\n4,1,1,Wear\n7,1,1,\n9,0,5,\n")
    case.put("life/Cycles.csv", "time (cycles),failed,count\n5,1,9\n")
    random = np.random.default_rng(0)
    bathtub = np.minimum(1000 * random.weibull(0.5, 400), 100 * random.weibull(6, 400))
    weak = 20 * random.weibull(0.8, 60)
    case.put("life/Bathtub.csv", "time,failed\n" + "".join(f"{min(t, 90)},{int(t < 90)}\n" for t in bathtub))
    case.put("life/Weak.csv", "time,failed,count\n5000,0,3000\n" + "".join(f"{t},1,1\n" for t in weak))
    return case.build(*TABLES)


def of(home, model, table, columns, where="true"):
    return home.rows(f"select {columns} from results.{table} where model = ? and {where}", model)


@pytest.mark.parametrize("table", WITH_STATUS.split())
def test_every_model_has_a_row_with_a_status(home, table):
    assert not home.rows(f"from results.models anti join results.{table} using (model)")
    assert not home.rows(f"from results.{table} where status is null or status like '%unexpected%'")


def test_an_empty_home_gives_empty_tables(case, caplog):
    case.build(*TABLES)
    assert not any(case.rows(f"from {table}") for table in TABLES)
    assert not [record for record in caplog.records if record.levelno >= logging.ERROR]


def test_the_pareto_table_counts_a_repair_once_and_its_parts_each(home):
    assert of(home, "Base", "modules", "module, failures, cumulative_share, repairs, repairs_naming") == [
        ("pump", 2, 0.5, 3, 3),
        ("cuff", 1, 0.75, 2, 3),
        ("other", 1, 1.0, 2, 2),
    ]
    totals = "select model, sum(failures) from results.{} group by model order by model"
    assert home.rows(totals.format("modules")) == home.rows(totals.format("models"))
    assert of(home, "Bulk", "modules", "status") == [(modules.NO_MODULES,)]


def test_other_modes_are_suspensions_in_a_modes_fit(home):
    fit = fit_weibull(life([0.5, (4, 2)], [4, 7, (9, 5)]))
    assert of(home, "Modes", "modules", "module, failures") == [("Seal", 3), ("Wear", 1), ("other", 1)]
    assert of(home, "Modes", "modules", "shape, scale")[0] == close((fit.shape, fit.scale))


BASE_MTBF = 24 * (100 + 200 + 500 + 700 + 4 * 730 + 2 * 150) / 4


def test_an_installed_base_has_the_availability_of_its_mtbf(home):
    t0 = BASE_MTBF - 50
    assert dict(of(home, "Base", "availability", "view, availability")) == close(
        {
            "standard": (t0 + 40) / (t0 + 100),
            "user": t0 / (t0 + 100),
            "service_centre": (t0 + 40) / (t0 + 50),
            "stay": t0 / (t0 + 48),
        }
    )


def test_a_service_log_with_dates_alone_has_the_stay_of_its_failed_units(home):
    known = of(home, "Log", "availability", "view, time_up, time_down, basis", "status = 'ok'")
    assert known == [("stay", 24 * 200, 48, "failed_units")]
    assert of(home, "Log", "markov", "distinct repair_basis, repair_time", "state = 1") == [("stay", 48)]


def test_life_data_are_turned_into_hours_or_get_a_status(home):
    mtbf = 24 * (0.5 + 12 + 7 + 45) / 5
    assert of(home, "Modes", "availability", "time_up", "status = 'ok'") == [(close(mtbf),)]
    assert of(home, "Modes", "markov", "steady_state", "state = 0")[0] == (close(mtbf / (mtbf + 12)),)
    assert of(home, "Cycles", "availability", "distinct status") == [(availability.NOT_TIME,)]


def test_the_availability_curve_falls_from_one_towards_the_steady_state(home):
    """All modules share one repair time, so they act as one."""
    time, curve = np.array(of(home, "Base", "markov", "time, probability", "state = 0")).T
    down = 10 / (BASE_MTBF + 10)
    assert 1 - curve == close(down * -np.expm1(-time * (1 / BASE_MTBF + 1 / 10)))


def test_turnaround_keeps_open_orders_apart(home):
    columns = "repairs, closed, open_orders, oldest_open_days, mean_days, median_days, longest_days"
    assert of(home, "Base", "turnaround", columns) == [(7, 6, 1, 0, 2.0, 2, 4)]


def test_only_repairs_that_could_have_come_back_are_followed(home):
    """U1 is back on the 90th day, U2 on the 91st, and U4 too recently. W1's first and last are unobserved."""
    columns = "repairs, repeats, without_serial, followed, came_back"
    assert of(home, "Base", "repeat_repairs", columns) == [(7, 3, 0, 5, 1)]
    assert of(home, "Log", "repeat_repairs", columns) == [(2, 0, 1, 1, 0)]
    assert of(home, "Window", "repeat_repairs", columns) == [(2, 1, 0, 1, 0)]
    assert of(home, "Modes", "repeat_repairs", "status") == [(repeat_repairs.NO_VISITS,)]


def test_units_stay_at_risk_after_a_repair_until_observation_ends(home):
    columns = "age / 24, at_risk, mean"
    expected = [
        (100, 10, 0.1),
        *((day, 8, 0.1 + n / 8) for n, day in enumerate((192, 200, 293, 500, 700, 730), 1)),
    ]
    assert np.array(of(home, "Base", "mean_cumulative", columns)) == close(np.array(expected))
    assert of(home, "Window", "mean_cumulative", columns) == [(100, 10, 0.1), (300, 10, 0.2)]
    assert of(home, "Dead", "mean_cumulative", columns) == [(0.5, 1, 1)]


def test_the_bayesian_scale_splits_the_records_a_year_before_the_cut_off(home):
    """By day 363 U1 had failed among 10 units and U2 among 7, so R was 10/11 and then 10/11 × 7/8."""
    b = np.log(np.log(10 / 11 * 7 / 8) / np.log(10 / 11)) / np.log(2)
    u1, u2, u3, u4, retired, at_split, at_end = (24 * np.array([100, 200, 500, 700, 150, 363, 730])) ** b
    headline, published = of(home, "Base", "bayes_weibull", "shape, prior_a, prior_c, a, c")
    before = u1 + u2 + 2 * retired
    assert headline == close((b, 2, before + 6 * at_split, 4, before + u3 + u4 + 4 * at_end))
    mean = (u1 + u2) / 2
    a = mean**2 / ((u2 - u1) ** 2 / 2) + 2
    assert published == close((b, a, mean * (a - 1), a + 2, mean * (a - 1) + u3 + u4))
    assert of(home, "Modes", "bayes_weibull", "distinct status") == [(bayes_weibull.NO_DATES,)]


def test_a_logs_prior_knows_nothing_of_later_visits(home):
    b, c = of(home, "Log", "bayes_weibull", "shape, prior_c")[0]
    assert c == close(((24 * np.array([100, 300, 50])) ** b).sum())


def test_a_bathtub_is_not_called_random_and_a_weak_fraction_is_named(home):
    columns = "pattern, status, weibull_in_doubt"
    assert of(home, "Bathtub", "failure_pattern", columns) == [("unknown", NO_SINGLE_PATTERN.status, True)]
    ((pattern, law, note),) = of(home, "Weak", "failure_pattern", "pattern, preferred_law, note")
    assert (pattern, law) == ("early", "limited_weibull")
    assert failure_pattern.WEAK_FRACTION in note
    assert of(home, "Weak", "law_curves", "min(reliability)", "law = 'limited_weibull'") == [
        (close(3000 / 3060),)
    ]


def test_the_safety_update_counts_repeats_over_unit_years(home):
    columns = "first_day, units_sold, installed_base, failures, first_failures, round(unit_years * 365.25)"
    assert of(home, "Base", "safety_update", columns, "breakdown = 'all'") == [
        (date(2021, 1, 1), 0, 0, 0, 0, 0),
        (date(2022, 1, 1), 0, 0, 0, 0, 0),
        (date(2023, 1, 1), 10, 8, 4, 2, 8 * 364 + 2 * 150),
        (date(2024, 1, 1), 0, 8, 3, 2, 8 * 366),
    ]
    assert dict(of(home, "Base", "safety_update", "name, rate * 366 / 365.25", "period = 4")) == close(
        {None: 3 / 8, "pump": 1 / 8, "cuff": 0, "other": 2 / 8, "North": 3 / 4, "South": 0}
    )
    assert of(home, "Log", "safety_update", "sum(failures), max(rate)", "breakdown = 'all'") == [(2, None)]


def test_a_unit_from_a_quantity_is_in_no_region_unless_its_visit_says_so(home):
    columns, last = "name, failures, rate * 366 / 365.25", "breakdown = 'region' and period = 4"
    assert of(home, "Bulk", "safety_update", columns, last) == [
        ("North", None, None),
        ("South", None, None),
        (None, 1, None),
    ]
    assert of(home, "Placed", "safety_update", columns, last) == [
        ("North", 0, 0),
        ("South", 1, close(1 / 20)),
    ]
