"""Any table reads back the same from any form, and any bytes give rows or a clear refusal."""

import csv
import io
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.errors import RefusedFile
from pipeline.ingest.columns import TEXT_COLUMNS, TYPED_COLUMNS
from tests.ingest.files import FORMS, TODAY, as_csv, read
from tests.paths import DATA

EXPORT = (DATA / "monitors/inbox/service/varna/export_1.csv").read_bytes()
SAMPLE = list(csv.reader(io.StringIO(EXPORT.decode("cp1251")), delimiter=";"))[:12]

days = st.dates(date(1990, 1, 1), TODAY)
visits = st.tuples(
    st.from_regex(r"[A-Z]{2}[ -]?[0-9]{1,3}", fullmatch=True),
    st.from_regex(r"0?[1-9][0-9A-F]{2,9}", fullmatch=True),
    days,
    st.sampled_from(["ремонт", "test"]),
    st.text("abя5,;|\t\"'\n <&", max_size=12),
)


@pytest.mark.parametrize("form", FORMS)
@settings(max_examples=8)
@given(rows=st.lists(visits, min_size=1, max_size=6))
def test_visits_read_back_the_same(form, rows):
    typed = read(FORMS[form]([["Модел", "Сериен номер", "received", "Статус", "comment"], *rows])).typed
    got = typed.select("spelling", "serial", "received", "is_failure", "comment", "problem").rows()
    assert [(*row[:4], (row[4] or "").split(), row[5]) for row in got] == [
        (model, serial, day, status == "ремонт", comment.split(), None)
        for model, serial, day, status, comment in rows
    ]


@pytest.mark.parametrize("form", ["csv", "xlsx", "xls", "ods", "parquet"])
@settings(max_examples=8)
@given(rows=st.lists(st.tuples(st.floats(1e-6, 1e12), st.integers(0, 1), st.integers(1, 10**7)), min_size=1))
def test_numbers_read_back_the_same(form, rows):
    typed = read(FORMS[form]([["time", "failed", "count"], *rows]), "life").typed
    assert typed["age"].to_list() == pytest.approx([row[0] for row in rows], rel=1e-14)
    assert typed.select("failed", "units").rows() == [row[1:] for row in rows]


@given(
    rows=st.lists(st.lists(st.text('a;,"\n ', max_size=5), min_size=2, max_size=2), min_size=1, max_size=5)
)
def test_cells_and_lines_are_those_of_a_csv_writer(rows):
    data = as_csv(
        [
            ["comment", "model", "received", "status", "cause"],
            *([a, "A", "2015-01-26", "test", b] for a, b in rows),
        ]
    )
    text = read(data).text
    assert text.select("comment", "cause").rows() == [tuple(row) for row in rows]
    assert text["line"].to_list() == [
        2 + n + sum("".join(row).count("\n") for row in rows[:n]) for n in range(len(rows))
    ]


def gives_rows_or_a_clear_refusal(data, kind):
    try:
        reading = read(data, kind)
    except RefusedFile as refusal:
        assert refusal.__cause__ is None
    else:
        assert reading.text.columns == [column.name for column in TEXT_COLUMNS[kind]]
        assert reading.typed.columns == [column.name for column in TYPED_COLUMNS[kind]]
        assert reading.text.select("sheet", "line").equals(reading.typed.select("sheet", "line"))
        assert reading.text.height == sum(layout.rows for layout in reading.layouts)


@given(
    start=st.sampled_from([b"", b"\xff\xfe", b"PK\x03\x04", b"PAR1\x15", b"<table><tr><td>"]),
    data=st.binary(),
)
def test_any_bytes(start, data):
    gives_rows_or_a_clear_refusal(start + data, "service")


@pytest.mark.parametrize(
    ("kind", "header"),
    [
        ("service", "model,received,status,in_service,serial,x"),
        ("sales", "model,in_service,quantity,serial,retired"),
        ("life", "time,failed,count,entry"),
    ],
)
@settings(max_examples=30)
@given(data=st.data())
def test_any_cells(kind, header, data):
    odd = [
        "",
        " ",
        '"',
        "1",
        "0",
        "-1",
        "1e999",
        "1.234",
        "²",
        "٣",
        "Total",
        "26.01.15",
        "2015-03",
        "9999-12-31",
        "time",
        "model",
    ]
    row = st.lists(st.sampled_from(odd) | st.text(max_size=4), min_size=3, max_size=7).map(",".join)
    gives_rows_or_a_clear_refusal("\n".join([header, *data.draw(st.lists(row, max_size=5))]), kind)


@pytest.mark.parametrize("form", ["csv", "cp1251", "utf-16-be", "xlsx", "xls", "ods", "parquet", "html"])
@settings(max_examples=12)
@given(
    edits=st.lists(
        st.tuples(st.floats(0, 1), st.binary(max_size=4), st.integers(0, 4)), min_size=1, max_size=3
    )
)
def test_a_damaged_file(form, edits):
    data = bytearray(FORMS[form](SAMPLE))
    for share, new, replaced in edits:
        position = int(share * len(data))
        data[position : position + replaced] = new
    gives_rows_or_a_clear_refusal(bytes(data), "service")
