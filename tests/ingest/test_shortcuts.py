"""Each shortcut gives what the plain way gives."""

import random
import re
from collections import Counter

import polars as pl
import pytest

from pipeline.ingest.cells import lacks_digit
from pipeline.ingest.formats import decoding
from pipeline.ingest.values import identifiers
from pipeline.ingest.values.distinct import Distinct
from tests.ingest.files import FORMS, columns, read


def texts(signs, count=500):
    choose = random.Random(1)
    return ["".join(choose.choices(signs, k=choose.randrange(7))) for _ in range(count)]


@pytest.mark.parametrize(("at_start", "pattern"), [(False, r"\d"), (True, r"^\s*\d")])
def test_cells_without_a_digit(at_start, pattern):
    cells = texts("/09: a٣")
    found = pl.DataFrame({"cell": cells}).select(lacks_digit(pl.col("cell"), at_start=at_start))
    assert found.to_series().to_list() == [not re.search(pattern, cell) for cell in cells]


def test_simplifying_the_distinct_cells_is_simplifying_all():
    cells = texts("aAb")
    lower = [cell.lower() for cell in cells]
    distinct = Distinct(pl.Series(cells), lambda column: column.str.to_lowercase())
    assert list(zip(distinct.values, distinct.counts(), strict=True)) == list(Counter(lower).items())
    assert distinct.spread(distinct.values, pl.String).to_list() == lower
    assert distinct.rows_with("ab").to_list() == [cell == "ab" for cell in lower]


def test_serials_that_are_their_own_keys(monkeypatch):
    serials = texts("00119XXXXE-/aХ *.", 600)
    quick = columns(serial=serials).typed
    monkeypatch.setattr(identifiers, "_OWN_KEY", "never")
    assert quick.equals(columns(serial=serials).typed)
    assert quick["is_masked"].any() and (quick["serial"] == quick["serial_key"]).any()


def test_where_bytes_stop_being_utf8():
    for text in texts("a\xd0\xb0\xed\xa0\x80\xc0\xf4\x90"):
        data, expected = text.encode("latin-1"), None
        try:
            data.decode()
        except UnicodeDecodeError as error:
            expected = error.start
        assert decoding._first_damage(data) == expected


@pytest.mark.parametrize("form", ["csv", "utf-16-le", "html"])
def test_a_lost_letter_is_noticed_in_any_form(form):
    rows = [["model", "received", "status"], ["A\ufffd", "2015-01-26", "test"]]
    assert "can't be read" in read(FORMS[form](rows)).typed["problem"][0]


@pytest.mark.parametrize("blank", [0, 99, 250])
def test_headings_under_many_blank_lines(blank):
    content = "\n" * blank + "Title\n" * 100 + "model,received,status\nA,2015-01-26,test\n"
    assert read(content).typed["line"].to_list() == [blank + 102]
