"""Given these visits and no sales, expect this life table."""

from datetime import date

from pipeline.orchestration import graph

HEAD = "model,serial,received,in_service,status\n"
LIFE = "select age, failed, units from clean.life order by age, failed"


def log(case, *rows, table="results.data_quality", **options):
    case.put("service/log.csv", HEAD + "\n".join(rows) + "\n")
    return case.build(table, **options)


def test_age_is_whole_days_of_24_hours(case):
    log(case, "A,1,11.02.2015,05.02.2015,repair", "A,2,09.05.2017,06.06.2015,test")
    assert case.rows(LIFE) == [(144, True, 1), (16_872, False, 1)]
    assert case.rows("select population, exposure from results.models") == [("service_log", 17_016)]


def test_on_day_0_a_failure_counts_at_12_hours_and_a_suspension_has_no_exposure(case):
    log(case, "A,1,2020-01-01,2020-01-01,repair", "A,2,2020-01-01,2020-01-01,test")
    assert case.rows(LIFE) == [(0, False, 1), (12, True, 1)]
    assert case.value("select dead_on_arrival from results.data_quality") == 1


def test_a_unit_ends_at_its_first_failure_or_else_at_its_last_visit(case):
    log(
        case,
        "A,1,2020-01-03,2020-01-01,test",
        "A,1,2020-01-05,2020-01-01,repair",
        "A,1,2020-01-09,2020-01-01,repair",
        "A,2,2020-01-02,2020-01-01,test",
        "A,2,2020-01-08,2020-01-01,maintenance",
    )
    assert case.rows(LIFE) == [(96, True, 1), (168, False, 1)]
    assert case.value("select repeat_visits from results.data_quality") == 3


def test_a_warranty_that_begins_anew_does_not_make_the_unit_younger(case):
    log(case, "A,1,2020-01-03,2020-01-01,test", "A,1,2020-01-11,2020-01-03,repair")
    assert case.rows(LIFE) == [(240, True, 1)]


def test_a_masked_serial_names_a_unit_only_with_its_date(case):
    log(
        case,
        "A,241301***,2020-02-01,2020-01-01,test",
        "A,241301***,2020-03-01,2020-01-01,test",
        "A,241301***,2020-03-01,2020-01-02,test",
    )
    assert case.value("select units from results.models") == 2


def test_serials_are_text_and_belong_to_their_model(case):
    rows = (f"{unit},2020-02-01,2020-01-01,repair" for unit in ("A,007", "A,7", "B,7", "A,1E5", "A,100000"))
    log(case, *rows, table="clean.warnings")
    assert case.rows("select model, units from results.models") == [("A", 4), ("B", 1)]
    assert case.rows("select model, found from clean.warnings where kind = 'lost_zeros'") == [("A", 1)]


def test_placeholder_serials_are_not_one_much_repaired_unit(case):
    serials = ("Unknown", "Unknown", "n/a", "-", "????", "б/н", "")
    log(case, *(f"A,{serial},2020-02-0{day},2020-01-01,repair" for day, serial in enumerate(serials, 1)))
    assert case.rows("select units, failures from results.models") == [(7, 7)]


def test_a_failure_that_is_not_the_devices_fault_is_tallied_apart(case):
    case.put(
        "service/log.csv",
        """
        model,serial,received,in_service,status,cause
        A,1,2020-01-02,2020-01-01,repair,misuse
        A,1,2020-01-04,2020-01-01,repair,
        A,2,2020-01-03,2020-01-01,repair,misuse
        """,
    )
    case.build("results.data_quality")
    assert case.rows(LIFE) == [(48, False, 1), (72, True, 1)]
    assert case.value("select external_failures from results.data_quality") == 2


def test_bad_rows_are_rejected_with_their_place_and_the_rest_load(case):
    log(
        case,
        "A,1,2020-01-02,2020-01-01,repair",
        "A,2,2020-01-02,2020-01-05,repair",
        "A,3,31.02.2020,2020-01-01,repair",
        "A,4,2020-01-02,,repair",
        "A,5,2020-01-02,2020-01-01,polished",
        "A,6,2031-01-02,2020-01-01,repair",
        "A,7,2020-01-02,1899-12-30,repair",
    )
    rejected = case.rows("select file, line, reason from clean.rejected_rows")
    assert [row[:2] for row in rejected] == [("service/log.csv", line) for line in range(3, 9)]
    for (*_, reason), word in zip(
        rejected, ("negative age", "31.02.2020", "sales row", "polished", "future", "1899-12-30"), strict=True
    ):
        assert word in reason
    assert case.rows(LIFE) == [(24, True, 1)]
    assert case.value("select cut_off from clean.cut_off") == date(2020, 1, 2)


def test_as_of_ignores_later_visits_without_rejecting_them(case):
    rows = (
        "A,1,2020-01-03,2020-01-01,test",
        "A,1,2020-03-05,2020-01-01,repair",
        "B,2,2020-03-05,2020-01-01,test",
    )
    log(case, *rows, table="clean.file_counts", as_of=date(2020, 2, 1))
    graph.build(case.db, "clean.visits")
    assert case.column("select received from clean.visits") == [date(2020, 1, 3)]
    assert case.rows("select used, rejected, after_cut_off from clean.file_counts") == [(3, 0, 2)]


def test_spellings_of_a_model_are_shown_by_the_commonest(case):
    names = ("BPA 50", "BP A50", "BP A50", "ВР-А50", "X1", "X1+")
    log(case, *(f"{name},{i},2020-01-02,2020-01-01,repair" for i, name in enumerate(names)))
    assert case.rows("select model, units from results.models") == [("BP A50", 4), ("X1", 1), ("X1+", 1)]


def test_declared_models_stay_apart_and_a_spelling_between_them_is_rejected(case):
    case.configure('[models."AG1-20"]\n[models."AG12-0"]\naliases = ["Old AG"]')
    names = ("AG1-20", "ag1-20", "AG12-0", "old-ag", "AG 120")
    log(case, *(f"{name},{i},2020-01-02,2020-01-01,repair" for i, name in enumerate(names)))
    assert case.rows("select model, units from results.models") == [("AG1-20", 2), ("AG12-0", 2)]
    assert "aliases" in case.value("select reason from clean.rejected_rows")


def test_unmapped_columns_stay_in_raw(case):
    case.put(
        "service/log.csv",
        """
        Customer,model,serial,received,in_service,status,Phone
        Zebedee Quux,A,1,2020-01-02,2020-01-01,repair,0888123456
        Zebedee Quux,A,2,never,2020-01-01,repair,0888123456
        """,
    )
    case.build()
    holders = [
        table
        for table in case.column("select schema || '.' || name from (show all tables) order by all")
        if case.value(
            f"select count(*) from {table} t where regexp_matches(t::varchar, 'Zebedee|0888123456')"
        )
    ]
    assert holders == ["raw.service", "raw.stored_service"]


def test_a_name_that_looks_like_sql_is_a_name(case):
    name = "x'); drop table raw.files; --"
    log(case, f"{name},1,2020-01-02,2020-01-01,repair", table="results.weibull")
    assert case.column("select distinct model from results.weibull") == [name]


def test_a_visit_without_an_in_service_date_has_it_from_the_units_other_visit(case):
    log(case, "A,1,2020-01-03,2020-01-01,test", "A,1,2020-01-11,,repair", "B,1,2020-01-11,,repair")
    assert case.rows(LIFE) == [(240, True, 1)]
    assert case.column("select line from clean.rejected_rows") == [4]
