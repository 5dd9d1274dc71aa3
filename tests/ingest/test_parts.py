"""Parts lists: what engineers write is read rightly or rejected."""

from io import BytesIO

import pytest
from xlsxwriter import Workbook

from pipeline.config import Config
from pipeline.errors import RefusedFile
from pipeline.ingest import read_file
from tests.homes import TODAY


def read(text, encoding="utf-8", outputs=None):
    where = {"kind": "design", "path": "design/a.csv", "centre": ""}
    return read_file(text.encode(encoding), **where, config=Config(), today=TODAY, outputs=outputs).typed


def part(heading, cell, reference="X1"):
    return read(f"model;reference;family;{heading}\nA;{reference};fuse;{cell}\n").row(0, named=True)


@pytest.mark.parametrize(
    ("heading", "cell", "field", "value"),
    [
        ("microfarads", "100n", "microfarads", 0.1),
        ("microfarads", "4u7", "microfarads", 4.7),
        ("microfarads", "0,47", "microfarads", 0.47),
        ("Capacitance (pF)", "22", "microfarads", 22e-6),
        ("Capacitance, nF", "10 µF", "microfarads", 10),
        ("Ёмкость", "2,2 мкФ", "microfarads", 2.2),
        ("Value", "100nF", "microfarads", 0.1),
        ("Value", "4k7", "microfarads", None),
        ("complexity", "4k7", "complexity", 4700),
        ("rated power", "1/4W", "rated_power", 0.25),
        ("rated power", "¼ W", "rated_power", 0.25),
        ("power_mW", "50", "power", 0.05),
        ("Мощност", "125 мВт", "power", 0.125),
        ("Rated voltage", "25 V", "rated_volts", 25),
        ("volts", "3V3", "volts", 3.3),
        ("amps", "20mA", "amps", 0.02),
        ("Frequency", "32k768", "megahertz", 0.032768),
        ("Temperature", "-10 °C", "celsius", -10),
        ("stress", "50%", "stress", 0.5),
        ("Stress (%)", "50", "stress", 0.5),
        ("FIT", "20", "rate", 0.02),
        ("Failure rate (1/h)", "2.5e-7", "rate", 0.25),
        ("λ, 10⁻⁶/ч", "0,3", "rate", 0.3),
        ("power", "-", "power", None),
    ],
)
def test_numbers(heading, cell, field, value):
    row = part(heading, cell)
    assert (row["problem"], row[field]) == (None, value)


@pytest.mark.parametrize(
    ("heading", "cell", "advice"),
    [
        ("Capacitance", "100", "has no unit"),
        ("microfarads", "1mF", "can't be read"),
        ("power", "250MW", "can't be read"),
        ("power", "5 V", "can't be read"),
        ("power", "1 1/2W", "can't be read"),
        ("power", "1½W", "can't be read"),
        ("power", "2024-01-04", "can't be read"),
        ("power", "#REF!", "can't be read"),
        ("volts", "5-12", "can't be read"),
        ("celsius", "300K", "can't be read"),
        ("quantity", "-", "can't be read"),
        ("rate", "1.234", "thousands"),
        ("rate", "2.5e-7", "per hour"),
        ("Stress (%)", "0.5", "percentage"),
    ],
)
def test_doubtful_numbers_reject_the_row(heading, cell, advice):
    assert advice in part(heading, cell)["problem"]


def test_a_pasted_decimal_point_is_no_thousands_separator():
    rows = read("model;reference;rate;megahertz\nA;R1;0,5;\nA;Y1;1;32.768 kHz\n")
    assert [bool(problem) for problem in rows["problem"]] == [False, True]


def test_an_unknown_unit_in_a_heading_refuses_the_file():
    with pytest.raises(RefusedFile, match='unit "°F"'):
        part("Temperature (°F)", "100")


@pytest.mark.parametrize(
    ("reference", "quantity", "expected"),
    [
        ("R1, R2, R5-R7", "", 5),
        ("R1 R2 R5 – R7", "5", 5),
        ("C1…C3", "0", 0),
        ("R5-7", "3", 3),
        ("X1-2", "1", 1),
        ("solder joints", "300", 300),
        ("pump motor", "", 1),
        ("R1, R2", "3", "lists 2 parts"),
        ("R5-7", "", "one part or a range"),
        ("R7-R5", "", "no range"),
        ("R1-C5", "", "no range"),
        ("R1 to R5", "", "several parts"),
        ("R1,2,3", "", "several parts"),
    ],
)
def test_references(reference, quantity, expected):
    row = part("quantity", quantity, reference)
    assert expected in row["problem"] if row["problem"] else row["quantity"] == expected


def test_a_bulgarian_list_with_a_title_and_a_total():
    text = "Спецификация\n\nМодел;Означение;Брой;Модул;Интензивност на отказите\n"
    text += "А;М1;2;помпа;0,25\nОбщо;;2;;0,5\n"
    rows = read(text, "cp1251").select("line", "quantity", "module", "rate", "problem").rows()
    assert rows == [(4, 2, "помпа", 0.25, None)]


def test_a_part_above_the_headings_is_not_taken_for_a_title():
    assert "above the headings" in read("A,R1,5\nmodel,reference,rate\nA,R2,1\n")["problem"][0]


def test_a_sheet_of_parts_that_lacks_a_column_refuses_the_workbook():
    with Workbook(data := BytesIO()) as book:
        for headings in (("model", "reference", "rate"), ("board", "reference", "rate")):
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, headings)
            sheet.write_row(1, 0, ("A", "R1", 1))
    with pytest.raises(RefusedFile, match="no column for model"):
        read(data.getvalue().decode("latin-1"), "latin-1")


def test_a_simulator_table():
    rows = read(
        "Monte Carlo, amp\nnote;gain;R1.power\na;9,5;10 mW\nb;-4,7m;0,02\nc;1M;1\nd;1\n", outputs=("gain",)
    )
    assert rows["figures"].to_list() == [
        '{"gain": 9.5, "R1.power": 0.01}',
        '{"gain": -0.0047, "R1.power": 0.02}',
        None,
        None,
    ]
