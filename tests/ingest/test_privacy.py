import pytest

from tests.ingest.files import columns, read


def test_a_remark_in_the_first_cell_is_no_model():
    typed = read("model,serial,received,status\nA,1,2015-01-26,test\nCustomer: Elena 0877111222,,,\n").typed
    assert typed["spelling"].to_list() == ["A", None] and typed["problem"][1]
    assert "Elena" not in str(typed.rows())


@pytest.mark.parametrize("cell", ["0888123456", "+359 88 812 3456", "088-812-34-56", "ana@example.org"])
@pytest.mark.parametrize("field", ["received", "in_service", "status"])
def test_contacts_are_not_quoted(field, cell):
    reading = columns(**{field: [cell]})
    reasons = reading.typed.select("problem", "in_service_problem").row(0)
    assert "not quoted" in str(reasons) and cell not in str((reasons, reading.hints, reading.warnings))


def test_only_what_resembles_a_date_is_quoted():
    dates = ["31.02.2017", "26.01.20111", "26 Janury 2015", "20151345", "n/a"]
    problems = columns(received=[*dates, "Ivan Petrov", "Petrov", "Ivan Petrov, flat 12"]).typed["problem"]
    assert all(text in problem for text, problem in zip(dates, problems, strict=False))
    assert "Petrov" not in str(problems.to_list())
