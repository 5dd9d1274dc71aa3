"""Given these sales and visits, expect this life table. Ages in the comments are days."""

from datetime import date

LIFE = (
    "select entry / 24, age / 24, failed, units from clean.life where model = 'A' order by age, failed, entry"
)


def build(case, sales, *visits, **options):
    case.put("sales/sales.csv", sales)
    if visits:
        case.put("service/log.csv", "model,serial,received,in_service,status\n" + "\n".join(visits) + "\n")
    return case.build("clean.warnings", "clean.monthly_totals", **options)


def test_sold_units_are_censored_at_the_newest_record_or_at_retirement(case):
    sales = """
        model,serial,in_service,retired
        A,1,2020-01-01,
        A,2,2020-01-01,
        A,3,2020-01-01,2020-01-06
        A,4,2020-01-01,
        A,5,2020-02-01,
        """
    build(case, sales, "A,1,2020-01-11,,repair", "A,2,2020-01-03,,test", "B,9,2020-01-21,2020-01-01,test")
    assert case.rows(LIFE) == [(0, 5, False, 1), (0, 10, True, 1), (0, 20, False, 2)]
    assert case.rows("select model, population from results.models") == [
        ("A", "installed_base"),
        ("B", "service_log"),
    ]
    assert case.value("select later_sales from results.data_quality where model = 'A'") == 1


def test_without_service_records_the_cut_off_is_as_of(case):
    build(case, "model,in_service,quantity\nA,2020-01-01,5000000\n", as_of=date(2020, 1, 31))
    assert case.rows(LIFE) == [(0, 30, False, 5_000_000)]


def test_a_bare_month_is_its_15th_and_gives_up_its_serviced_units(case):
    build(case, "model,in_service,quantity\nA,2020-01,10\n", "A,1,2020-02-14,2020-01-05,repair")
    assert case.rows(LIFE) == [(0, 30, False, 9), (0, 40, True, 1)]


def test_daily_quantities_give_up_the_same_day_first_and_then_the_month(case):
    sales = "model,in_service,quantity\nA,2020-01-01,3\nA,2020-01-21,1\n"
    build(case, sales, "A,1,2020-01-31,2020-01-21,repair", "A,2,2020-01-26,2020-01-21,repair")
    assert case.rows(LIFE) == [(0, 5, True, 1), (0, 10, True, 1), (0, 30, False, 2)]


def test_more_serviced_units_than_sold_join_the_population_and_are_reported(case):
    visits = (f"A,{serial},2020-01-25,2020-01-15,repair" for serial in "123")
    build(case, "model,in_service,quantity\nA,2020-01,2\n", *visits)
    assert case.rows(LIFE) == [(0, 10, True, 3)]
    assert case.rows("select kind, found, total from clean.warnings where model = 'A'") == [
        ("oversold", 3, 2),
        ("unmatched", 1, 3),
    ]


def test_the_sales_date_ages_the_unit_and_an_earlier_visit_is_rejected(case):
    sales = "model,serial,in_service\nA,ab1,2020-01-01\nA,2,2020-03-01\n"
    build(case, sales, "A,AB1,2020-01-11,2020-01-08,repair", "A,2,2020-01-09,2020-01-01,repair")
    assert case.rows(LIFE) == [(0, 10, True, 1)]
    assert "before the sale on 2020-03-01 (sales/sales.csv, line 3)" in case.value(
        "select reason from clean.rejected_rows"
    )


def test_a_failure_brought_in_after_retirement_still_counts(case):
    build(case, "model,serial,in_service,retired\nA,1,2020-01-01,2020-01-20\n", "A,1,2020-02-10,,replaced")
    assert case.rows(LIFE) == [(0, 40, True, 1)]
    assert case.column("select exposure / 24 from clean.monthly_totals") == [19, 40]


def test_the_reporting_window_censors_and_hides_later_failures(case):
    case.configure("[defaults]\nreporting_window_months = 1")
    sales = "model,in_service,quantity\nA,2020-01-01,4\n"
    build(case, sales, "A,1,2020-02-01,2020-01-01,repair", "A,2,2020-02-02,2020-01-01,repair")
    assert case.rows(LIFE) == [(0, 31, False, 3), (0, 31, True, 1)]
    assert case.value("select unwatched_failures from results.data_quality") == 1


def test_units_sold_before_the_log_began_enter_late(case):
    case.configure("[defaults]\nlog_start = 2020-01-11")
    sales = """
        model,serial,in_service,retired
        A,1,2020-01-01,
        A,2,2020-01-01,
        A,3,2020-01-01,2020-01-04
        A,4,2020-01-16,
        A,5,2020-01-01,
        """
    build(case, sales, "A,1,2020-01-21,,repair", "A,5,2020-01-11,,repair")
    assert case.rows(LIFE) == [
        (3, 3, False, 1),
        (0, 5, False, 1),
        (10, 10.5, True, 1),
        (10, 20, False, 1),
        (10, 20, True, 1),
    ]
    assert case.value("select exposure / 24 from results.models") == 25.5


def test_sales_long_before_the_log_earn_a_warning_until_its_start_is_set(case):
    sales = "model,in_service,quantity\nA,2015-01,100\nA,2020-01-25,50\n"
    early = "select found, total from clean.warnings where kind = 'early_sales'"
    assert build(case, sales, "A,1,2020-01-25,2020-01-25,repair").rows(early) == [(100, 150)]
    case.configure("[defaults]\nlog_start = 2020-01-01")
    assert case.build("clean.warnings").rows(early) == []


def test_a_serial_sold_in_a_bare_month_may_fail_before_its_15th(case):
    sales = "model,serial,in_service\nA,1,2020-03\nA,2,2020-03\nA,3,2020-03\n"
    visits = "A,1,2020-03-10,2020-03-03,repair", "A,2,2020-03-09,,repair", "B,9,2020-04-14,2020-01-01,test"
    assert build(case, sales, *visits).rows(LIFE) == [(0, 4, True, 1), (0, 7, True, 1), (0, 30, False, 1)]
