from datetime import date

import pytest

from pipeline.errors import RefusedFile
from tests.ingest.files import as_xlsx, columns, read, refused, setting_in

DAY = date(2015, 1, 26)


def days(cells, toml=""):
    return [day and day.isoformat() for day in columns(toml, received=cells).typed["received"]]


def refusal(cells, toml=""):
    with pytest.raises(RefusedFile) as caught:
        days(cells, toml)
    return str(caught.value)


def test_spellings_of_one_day():
    cells = [
        *(
            "26.01.2015",
            "26.1.15",
            "26.01.2015 г.",
            "26.01.2015г",
            " 26. 1. 2015. ",
            "26/01/2015",
            "26-01-2015",
        ),
        *("2015-01-26", "2015/1/26", "20150126", "42030", "42030,75", "26.01.2015 г. 9:05 ч."),
        *("2015-01-26T23:59:59.5+02:00", "2015-01-26 00:00:00Z", "26/1/2015 1:05 PM", "26.I.2015"),
        *(
            "26 Jan 2015",
            "26-Jan-15",
            "Monday, January 26th, 2015",
            "26 януари 2015 г.",
            "26 января 2015 года",
        ),
    ]
    assert days(cells) == ["2015-01-26"] * len(cells)


def test_what_is_no_date_is_rejected_with_the_reason():
    reasons = {
        "": "empty",
        **dict.fromkeys(["1899-12-30", "01.01.1900", "0000-00-00", "00.01.1900", "0", "n/a"], "placeholder"),
        **dict.fromkeys(["31.02.2017", "26.01.20111", "20111", "2015", "26.01", "26.01.201"], "not a date"),
        **dict.fromkeys(["11.06.2020", "26.01.28"], "future"),
        "26.01.1015": "before 1950",
        "2015-03": "no day",
    }
    typed = columns(received=list(reasons)).typed
    assert typed["received"].is_null().all()
    for reason, problem in zip(reasons.values(), typed["problem"], strict=True):
        assert reason in problem


@pytest.mark.parametrize(
    ("cells", "first"),
    [
        (["02.03.2015"], "2015-03-02"),
        (["02.03.99"], "1999-03-02"),
        (["02/03/2015", "26/03/2015"], "2015-03-02"),
        (["02/03/2015", "03/26/2015"], "2015-02-03"),
        (["02.03.2015", "03.26.2015", "03.27.2015"], "2015-02-03"),
        (["03/03/2015"], "2015-03-03"),
    ],
)
def test_the_order_comes_from_the_file(cells, first):
    assert days(cells)[0] == first


def test_any_date_column_tells_the_order():
    assert columns(received=["02/03/2015"], in_service=["01/26/2015"]).typed["received"][0] == date(
        2015, 2, 3
    )


def test_slashes_need_a_setting():
    message = refusal(["02/03/2015"])
    assert "line 2" in message and setting_in(message) == '[service]\ndate_order = "dmy"'
    assert days(["02/03/2015"], "service.date_order = 'mdy'") == ["2015-02-03"]


@pytest.mark.parametrize(
    "others", [["03.03.2015", "04.03.2015", "05.03.2015"], ["13.03.2015", "14.03.2015", "15.03.2015"]]
)
@pytest.mark.parametrize("toml", ["", "service.date_order = 'dmy'"])
def test_a_typo_neither_flips_nor_refuses(others, toml):
    assert days(["02.03.2015", "01.13.2015", *others], toml)[:2] == ["2015-03-02", None]


def test_a_mixed_file_is_refused():
    assert "mixed" in refusal(["26/01/2015", "27/01/2015", "01/28/2015", "01/29/2015", "02/03/2015"])


def test_a_setting_that_the_file_contradicts():
    cells, toml = ["01/26/2015", "01/27/2015", "02/03/2015"], "service.date_order = 'dmy'\n"
    setting = setting_in(refusal(cells, toml))
    assert setting.startswith('[files."service/a.csv"]')
    assert days(cells, toml + setting)[2] == "2015-02-03"


def test_year_first_with_two_digits_is_not_misread():
    cells = ["15-03-02", "15-03-28"]
    assert days(cells, setting_in(refusal(cells))) == ["2015-03-02", "2015-03-28"]


def test_dates_half_converted_by_a_spreadsheet():
    cells = [date(2015, month, 1 + month % 2) for month in range(1, 13)] + [
        "13/01/2015",
        "14/01/2015",
        "15/02/2015",
    ]
    assert "swapped" in refused(
        as_xlsx([["model", "received", "status"], *(["A", c, "test"] for c in cells)])
    )


def test_a_wrong_return_date_keeps_the_visit():
    reading = columns(returned=["27.01.2015", "", "soon", "25.01.2015", "27.01.2051"])
    assert reading.typed["returned"].to_list() == [date(2015, 1, 27), None, None, None, None]
    assert reading.typed["problem"].is_null().all() and reading.warnings[0].startswith("3 rows")


def test_a_missing_start_is_left_to_the_sales():
    typed = columns(in_service=["", "1900-01-01", "x1", "2021-01-01", "2015-01-01"]).typed
    assert typed["problem"].is_null().all()
    assert (
        typed["in_service_problem"].is_null().to_list()
        == typed["in_service"].is_not_null().to_list()
        == [False] * 4 + [True]
    )


def test_a_warranty_column_of_end_dates():
    ends = {
        "model": ["A50", "B1", "A50", "A50"],
        "Гаранция": ["31.12.2016", "31.12.2015", "01.01.22", "01.01.2023"],
    }
    with pytest.raises(RefusedFile, match='warranty_date = "end"'):
        columns(**ends)
    typed = columns("service.warranty_date = 'end'\nmodels.B1.warranty_months = 12", **ends).typed
    assert typed["in_service"].to_list() == [date(2014, 12, 31), date(2014, 12, 31), date(2020, 1, 1), None]
    assert columns("service.warranty_date = 'start'", **ends).typed["in_service"][0] == date(2016, 12, 31)


def test_a_few_late_starts_are_a_warning():
    assert "warranty_date" in columns(in_service=["2016-01-01"] * 2 + ["2015-01-01"] * 5).warnings[0]


def test_a_heading_that_says_end():
    content = "model;received;status;Гаранция до\nA50;26.01.2018;test;26.01.2017\n"
    assert read(content, toml=setting_in(refused(content))).typed["in_service"][0] == DAY


def test_many_units_of_one_day():
    starts = ["2000-01-01"] * 10 + [f"2014-01-{day}" for day in range(10, 30)]
    assert "2000-01-01" in columns(in_service=starts).warnings[0]


@pytest.mark.parametrize(
    ("headings", "toml", "year"),
    [
        ("Warranty until,Purchase date", "", 2015),
        ("Warranty until,Warranty start", "", 2015),
        ("Warranty until,x", "", 2015),
        ("x,in_service", "", 2013),
        ("x,Purchase date", "service.columns.in_service = 'Purchase date'", 2013),
    ],
)
def test_only_a_warranty_column_is_moved_back(headings, toml, year):
    content = f"model,received,status,{headings}\nA,2016-01-01,test,2017-01-26,2015-01-26\n"
    assert read(content, toml=f"service.warranty_date = 'end'\n{toml}").typed["in_service"][0].year == year


@pytest.mark.parametrize("toml", ["", "service.warranty_date = 'end'"])
def test_end_dates_under_a_heading_of_purchase(toml):
    content = "model,received,status,Purchase date\n" + "A,2016-01-01,test,2017-01-26\n" * 3
    assert read(content, toml=setting_in(refused(content, toml=toml))).typed["in_service"][0] == DAY


def test_dashes_do_not_tell_the_day_from_the_year():
    cells = ["19-04-15", "18-02-11"]
    assert days(cells, setting_in(refusal(cells))) == ["2019-04-15", "2018-02-11"]
    assert days(["19-04-15", "28-02-11"]) == days(["19.04.15", "28.02.11"]) == ["2015-04-19", "2011-02-28"]
    assert days(["19.04.15", "18.02.11"])[0] == "2015-04-19"


def test_year_first_with_dots():
    cells = [f"19.{1 + n % 12:02}.{1 + n % 28:02}" for n in range(200)]
    assert setting_in(refusal(cells)) == '[service]\ndate_order = "ymd"'


def test_the_earliest_of_equally_common_days_is_named():
    assert (
        "2014-01-11" in columns(in_service=[f"2014-01-{day}" for day in range(15, 10, -1)] * 10).warnings[0]
    )


@pytest.mark.parametrize("others", [[], ["18.02.11"], ["19.04.28"], ["00.00.00"]])
def test_a_few_dotted_dates_that_may_be_year_first(others):
    cells = ["19.04.15", *others]
    reading = columns(received=cells)
    assert '"19.04.15" (line 2) is taken as 2015-04-19, not 2019-04-15' in reading.warnings[0]
    assert not columns(reading.hints[0].setting, received=cells).warnings
    assert days(cells, "service.date_order = 'ymd'")[0] == "2019-04-15"


@pytest.mark.parametrize("cells", [["19.04.15", "28.02.11"], ["19.04.15", "18.02.2011"], ["15.04.15"]])
def test_dotted_dates_that_leave_no_doubt(cells):
    assert not columns(received=cells).warnings


def test_a_doubt_that_is_still_to_come_ends_the_reading():
    assert columns(received=["21.04.15", "00.00.00"]).holds_until == date(2021, 4, 15)
