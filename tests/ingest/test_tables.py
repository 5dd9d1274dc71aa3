"""Test headings, and which lines are records."""

import json

import pytest
from pydantic import ValidationError

from tests.ingest.files import SERVICE, read, refused, setting_in


def visit(serial, comment="ok"):
    return f"A50;{serial};26.01.2015;01.01.2015;repair;{comment}\n"


def outcome(content, kind="service"):
    typed = read(content, kind).typed
    return dict(zip(typed["line"], typed["problem"].is_null(), strict=True))


def test_every_line_is_a_record_or_accounted_for():
    page = "Repairs, page {}\n\n" + SERVICE
    content = page.format(1) + visit(1) + ";;;;;\nPage 1 of 2\n" + page.format(2) + visit(2) + "Общо:;2;;;;\n"
    reading = read(content)
    assert reading.typed["line"].to_list() == [4, 10]
    assert reading.layouts[0].skipped == {
        "title": (1, 7),
        "blank": (2, 5, 8),
        "note": (6,),
        "header": (9,),
        "total": (11,),
    }


@pytest.mark.parametrize(
    "row", ["Total;;12", "A50;Total;12", "A50 Total;;12", "Итого по A50;;1 200", ";Всичко;12", "Total: 12"]
)
def test_totals_are_skipped(row):
    assert outcome(f"model;in_service;quantity\nA50;2015-03;12\n{row}\n", "sales") == {2: True}


def test_what_only_resembles_a_total_is_kept():
    rows = "Total Care 5;2015-03;12\nTotal Care 5;;12\nTotal;2015-03;24\n"
    assert outcome("model;in_service;quantity\n" + rows, "sales") == {2: True, 3: False, 4: False}
    assert outcome(SERVICE + "Total;1;26.01.2015;;repair;\nA50;2;;;repair;total\nA50\n") == {
        2: True,
        3: False,
        4: False,
    }
    assert outcome("id,time,failed\na,5,1\nb,6,0\nTotal,11,1\n", "life") == {2: True, 3: True, 4: False}


def test_a_second_export_below_the_first_has_its_own_headings():
    second = "Статус;Гаранция;Дата на приемане;Модел\nтест;02.01.2015;27.01.2015;B1\n"
    typed = read(SERVICE + visit(1) + second).typed
    assert [(m, r.day, s.day) for m, r, s in typed.select("spelling", "received", "in_service").rows()] == [
        ("A50", 26, 1),
        ("B1", 27, 2),
    ]


def test_a_record_above_the_headings_is_not_lost():
    assert outcome(visit(1) + SERVICE + visit(2)) == {1: False, 3: True}


def test_a_line_break_in_a_cell():
    reading = read(SERVICE + visit(1, '"two;\n""lines"""') + visit(2, '5" hose') + visit(3, '"Медика" ООД'))
    assert reading.text.select("line", "comment").rows() == [
        (2, 'two;\n"lines"'),
        (4, '5" hose'),
        (5, '"Медика" ООД'),
    ]


def test_a_comment_with_separators_and_a_date_stays_one_cell():
    row = 'A,2015-01-26,repair,"pump, hose, cuff\nsent on 27.01.2015, cost 20, paid, ok"\n'
    assert outcome("model,received,status,comment\n" + row) == {2: True}


def test_a_model_is_not_taken_for_a_footer():
    assert outcome(SERVICE + "Note 9\nNote: see the manual\nPrinted on 27.01.2015\n") == {2: False}


@pytest.mark.parametrize("later", ["ok", '5"', '"quoted"'])
def test_an_unclosed_quote_swallows_nothing(later):
    assert outcome(SERVICE + visit(1, '"open') + visit(2) + visit(3, later)) == {2: False, 3: True, 4: True}


def test_a_shifted_row_is_rejected_and_shows_no_customer():
    rows = "Ivan;A50;26.01.2015;repair;\nPetrov;Ivan;A50;26.01.2015;repair;\n"
    rows += "A50;26.01.2015;repair;x\nAna;A50;26.01.2015;test;x\n"
    typed = read("customer;model;received;status;comment\n" + rows).typed
    assert typed["problem"].is_null().to_list() == [True, False, False, True]
    assert "Ivan" not in str(typed.rows())


@pytest.mark.parametrize("rows", ["5,1,a,\n6,0,,\n", "5,1,a\n6,0,b,,\n", "5,1,a\n6,0\n7,0\n"])
def test_empty_cells_added_or_dropped_at_the_end(rows):
    assert all(outcome("time,failed,mode\n" + rows, "life").values())


def test_a_missing_count_is_not_taken_for_one():
    assert outcome("time,failed,count\n5,1,2\n6,1\n7,1\n", "life") == {2: True, 3: False, 4: False}


@pytest.mark.parametrize("last", ["A50;rep", "A50;repair;26.01.20"])
def test_a_truncated_last_line(last):
    problems = read("model;status;received\n" + "A50;repair;26.01.2015\n" * 5 + last).typed["problem"]
    assert problems.null_count() == 5 and "cut short" in problems[5]


def test_unmapped_cells_are_kept_as_text_only():
    reading = read(
        "model,received,status,Phone,Phone,^a$,\nA50,2015-01-26,test,1,2,3,4\nA50,2015-01-26,test,,,,\n"
    )
    assert json.loads(reading.text["extra"][0]) == {
        "Phone": "1",
        "Phone (2)": "2",
        "^a$": "3",
        "column 7": "4",
    }
    assert reading.text["extra"][1] is None and reading.text["serial"][0] is None


@pytest.mark.parametrize(
    "header",
    [
        " MODEL ;Serial #;Date_Received;Status*",
        "Модель;Заводской №;Дата приёма;Результат",
        'Модел / Model;S/N;"Дата на\nприемане (дд.мм.гггг)";Cтатус',
    ],
)
def test_usual_headings(header):
    assert read(f"{header}\nA50;7;26.01.2015;тест\n").typed.select("serial", "problem").rows() == [
        ("7", None)
    ]


def test_two_headings_for_one_field():
    rows = "\nA50;26.01.2015;27.01.2015;test\n"
    assert read("model;Date in;received;status" + rows).typed["received"][0].day == 27
    assert read("model;Date;Date in;status" + rows).typed["received"][0].day == 27
    message = refused("model;Date in;Received on;status" + rows, centre="Стара Загора")
    settled = read("model;Date in;Received on;status" + rows, toml=setting_in(message), centre="Стара Загора")
    assert settled.typed["received"][0].day == 26


def test_a_missing_column_is_refused_with_a_guess():
    content = 'model;"Recieved ""A""";status\nA50;26.01.2015;test\n'
    setting = setting_in(refused(content, centre="varna"))
    assert setting.startswith("[centres.varna]")
    assert read(content, toml=setting, centre="varna").typed["received"][0].day == 26


def test_a_file_without_headings_is_not_quoted():
    assert "Petrov" not in refused("Petrov;0888123456;A50;26.01.2015;repair\n")


def test_an_unmapped_heading_gets_a_hint():
    content = "model,received,status,Unit serial no.\nA50,2015-01-26,test,7\n"
    assert read(content, toml=read(content).hints[0].setting).typed["serial"][0] == "7"


def test_headings_alone():
    assert read(SERVICE).typed.is_empty()


@pytest.mark.parametrize(
    ("toml", "said"),
    [
        ("columns.recieved = 'x'", "nearest is received"),
        ("columns.Opened = 'received'", 'received = "Opened"'),
        ("encoding = 'base64'", "text encoding"),
    ],
)
def test_wrong_settings(toml, said):
    with pytest.raises(ValidationError, match=said):
        read(SERVICE, toml=f"[service]\n{toml}")


def test_a_tie_between_row_lengths_is_settled_the_same_each_time():
    rows = "".join(f"A,2015-01-26,test,{tail}\n" for tail in (",", ",,", ",,,", ",,,,", ",,,,,"))
    assert outcome("model,received,status,comment\n" + rows) == {
        2: True,
        3: False,
        4: False,
        5: False,
        6: False,
    }
