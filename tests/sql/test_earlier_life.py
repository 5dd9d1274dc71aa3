"""The life table of an earlier day, and the figures from it, are those of a real run as of that day."""

import pytest

from pipeline.orchestration import graph
from tests.sql.test_monthly_totals import untidy_fleet


def rebuild(case, as_of, *tables):
    case.db.execute("update clean.run_settings set as_of = ?", [as_of])
    graph.build(case.db, *tables)


@pytest.mark.parametrize("seed", range(2))
def test_each_earlier_table_equals_a_run_as_of_its_day(case, seed):
    untidy_fleet(case, seed)
    case.configure(case.home.config_file.read_text() + "[alarms]\ntrend_months = 7")
    case.build("clean.earlier_life")
    columns = "model, population, entry, age, failed, units"
    tables = case.rows(f"select as_of, list(({columns})) from clean.earlier_life group by as_of")
    assert len(tables) >= 6
    for as_of, rows in tables:
        rebuild(case, as_of, "results.models")
        real = "model, population, entry, age, failed, life.units"
        assert sorted(rows) == case.rows(
            f"select {real} from clean.life join results.models using (model) order by all"
        )


def test_the_previous_months_figures_equal_a_run_as_of_its_last_day(case):
    untidy_fleet(case, 0)
    case.configure(case.home.config_file.read_text() + "[defaults]\nwarranty_months = 1")
    case.build("results.previous_month")
    as_of = case.value("select distinct as_of from results.previous_month")
    previous = case.rows("select * exclude (status, as_of) from results.previous_month")
    rebuild(case, as_of, "results.exponential", "results.weibull", "results.kaplan_meier_summary")
    assert previous == case.rows("""
        select model, population, units, failures, exposure, annual_failure_rate,
               weibull.warranty_reliability, kaplan_meier_summary.warranty_reliability
        from results.models
        join results.exponential using (model)
        join results.weibull using (model)
        join results.kaplan_meier_summary using (model)
        where method = 'ml'
        order by model
    """)
