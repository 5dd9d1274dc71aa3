"""Each month's totals are what a run as of its last day gives, whatever the fleet."""

import random
from datetime import date, timedelta

import pytest

from pipeline.orchestration import graph

START = date(2020, 1, 1)


def untidy_fleet(case, seed):
    """Mix serials, daily and monthly quantities, no or late sales, retirements, repeats and strays."""
    pick = random.Random(seed)
    sales, visits = ["model,serial,in_service,quantity,retired"], ["model,serial,received,in_service,status"]
    for model in ("serials", "days", "months", "unsold", "late", "window", "entering"):
        for serial in range(25):
            sold = START + timedelta(pick.randrange(150))
            retired = sold + timedelta(pick.randrange(90)) if pick.random() < 0.3 else ""
            is_sold = model != "unsold" and pick.random() < 0.85 and (model != "late" or sold.month >= 4)
            if is_sold and model == "months":
                named = (
                    f"{serial},{sold:%Y-%m},1" if serial % 3 == 0 else f",{sold:%Y-%m},{pick.randint(1, 2)}"
                )
                sales.append(f"{model},{named},")
            elif is_sold and (model == "days" or (model != "serials" and serial % 2)):
                sales.append(f"{model},,{sold},{pick.randint(1, 2)},{retired}")
            elif is_sold:
                sales.append(f"{model},{serial},{sold},1,{retired}")
            for _ in range(pick.choice((0, 1, 1, 3))):
                received = sold + timedelta(pick.choice((0, pick.randrange(100))))
                name = pick.choice((serial, serial, serial, ""))
                visits.append(f"{model},{name},{received},{sold},{pick.choice(('repair', 'test'))}")
    case.put("sales/sales.csv", "\n".join(sales))
    case.put("service/log.csv", "\n".join(visits))
    case.configure("""
        [models.window]
        reporting_window_months = 2
        [models.entering]
        log_start = 2020-03-10
        reporting_window_months = 3
    """)


@pytest.mark.parametrize("seed", range(3))
def test_every_month_equals_a_run_as_of_its_last_day(case, seed):
    untidy_fleet(case, seed)
    case.build("clean.monthly_totals", "clean.file_counts")
    columns = "model, population, exposure, failures, failed_exposure"
    months = case.rows(f"""
        select last_day(month), list(({columns}) order by model) filter (exposure > 0)
        from clean.monthly_totals group by month order by month
    """)
    assert len(months) >= 7
    assert {row[1] for _, rows in months for row in rows if row[0] == "late"} >= {"installed_base"}
    for last_day, totals in months:
        case.db.execute("update clean.run_settings set as_of = ?", [last_day])
        graph.build(case.db, "results.models")
        assert case.rows(f"select {columns} from results.models where exposure > 0 order by model") == totals


def test_a_service_log_gains_exposure_only_when_a_unit_comes_in(case):
    case.put(
        "service/log.csv",
        """
        model,serial,received,in_service,status
        A,1,2020-01-11,2020-01-01,test
        A,1,2020-03-01,2020-01-01,repair
        A,1,2020-04-01,2020-01-01,repair
        """,
    )
    case.build("clean.monthly_totals")
    assert case.rows("select month(month), exposure / 24, failures from clean.monthly_totals") == [
        (1, 10, 0),
        (2, 10, 0),
        (3, 60, 1),
        (4, 60, 1),
    ]
