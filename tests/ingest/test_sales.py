from datetime import date

from tests.ingest.files import as_xlsx, columns, read


def test_a_bare_month_is_its_15th():
    months = ["2015-03", "03.2015", "3/2015", "Mar 2015", "март 2015 г.", "Mar-15"]
    typed = columns(kind="sales", in_service=[*months, "2020-06", "2020-07", "2015-03-01"]).typed
    assert typed["in_service"].to_list() == [date(2015, 3, 15)] * 6 + [
        date(2020, 6, 15),
        None,
        date(2015, 3, 1),
    ]
    assert typed["is_month"].to_list() == [True] * 8 + [False]


def test_months_that_a_spreadsheet_made_days():
    typed = read(as_xlsx([["Модел", "Месец", "Брой"], ["A50", date(2015, 3, 1), 7]]), "sales").typed
    assert typed.select("in_service", "is_month", "quantity").rows() == [(date(2015, 3, 15), True, 7)]


def test_serials_and_quantities():
    sound = [("7", ""), ("7", "1"), ("n/a", ""), ("12***", "5"), ("", "0"), ("", "1 200")]
    wrong = [("7", "2"), ("", ""), ("", "-1"), ("", "2,5"), ("7", "x"), ("", "1e30")]
    serials, quantities = zip(*sound, *wrong, strict=True)
    typed = columns(kind="sales", serial=serials, quantity=quantities).typed
    assert typed.select("serial", "quantity")[:6].rows() == [
        ("7", 1),
        ("7", 1),
        (None, 1),
        (None, 5),
        (None, 0),
        (None, 1200),
    ]
    assert typed["problem"].is_null().to_list() == [True] * 6 + [False] * 6


def test_retirement():
    typed = columns(
        kind="sales", retired=["2016-01-01", "", "9999-12-31", "2015-01", "2015-01-25", "soon"]
    ).typed
    assert typed["retired"][:4].to_list() == [date(2016, 1, 1), None, None, date(2015, 1, 26)]
    assert typed["problem"].is_null().to_list() == [True] * 4 + [False] * 2


def test_a_sum_of_models_is_no_model():
    models = ["A", "B", "Total Care 5", "All models", "TOTAL A+B", "A total", "Итого по A"]
    assert columns(kind="sales", model=models).typed["spelling"].drop_nulls().to_list() == models[:3]
