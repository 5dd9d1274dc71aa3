import re

import pytest

from pipeline.cli.check import check
from pipeline.errors import UsageError
from tests.homes import Case
from tests.paths import DATA


def checked(case, file, capsys, expect=0, kind=None, centre=None):
    assert check(case.home, file, kind, centre) == expect
    return capsys.readouterr().out


def settings_in(told):
    return "\n".join(re.findall(r"(?m)^\[.*\]\n\w+ = .*$", told))


def test_it_shows_how_a_file_is_read_and_changes_nothing(tmp_path):
    case = Case(tmp_path, copy_of=DATA / "monitors")
    before = set(tmp_path.rglob("*"))
    first, second = (case.fieldlife("check", f"service/varna/export_{n}.csv") for n in (1, 2))
    for fact in ("cp1251", "semicolon", "line 1", "dmy", 'from "Дата на приемане"', '"№"', 'centre "varna"'):
        assert fact in first
    assert "2 rejected" in second
    assert "export_2.csv, line 80: Received on 2016-02-03" in second
    assert set(tmp_path.rglob("*")) == before


@pytest.mark.parametrize(
    ("content", "status"),
    [
        ("model,serial,received,in_service,status\nA,1,2020-02-01,2020-01-01,polished\n", 0),
        ("model,serial,received,in_service,status\nA,1,03/02/2020,01/02/2020,repair\n", 3),
        ("model,serial,received,in_service\nA,1,2020-02-01,2020-01-01\n", 3),
    ],
)
def test_the_setting_that_it_prints_settles_the_matter(case, capsys, content, status):
    file = case.put("service/Стара Загора/a.csv", content)
    case.configure(settings_in(checked(case, file, capsys, status)))
    assert "1 used + 0 duplicate + 0 rejected" in checked(case, file, capsys)


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ("model,serial,received,in_service,status\nA,1,2020-02-01,2020-01-01,repair\n", "service"),
        ("model,serial,in_service\nA,1,2020-01-01\n", "sales"),
        ("time,failed\n5,1\n", "life"),
    ],
)
def test_outside_the_inbox_the_headings_tell_the_kind(case, tmp_path, capsys, content, kind):
    (file := tmp_path / "download.csv").write_text(content)
    assert f"as {kind} records" in checked(case, file, capsys)


def test_the_homes_sales_and_names_are_taken_into_account(case, tmp_path, capsys):
    case.put(
        "sales/a.csv", "model,serial,in_service\nAlpha,1,2020-01-01\nAlpha,2,2020-03-01\nAlpha,3,2020-01-01\n"
    )
    file = tmp_path / "download.csv"
    file.write_text(
        "model,serial,received,status\n"
        + "".join(f"{u},2020-02-01,repair\n" for u in ("Alpha,1", "Alpha,2", "Z,3"))
    )
    told = checked(case, file, capsys)
    assert "1 used + 0 duplicate + 2 rejected" in told
    assert "before the sale" in told
    assert '[models."Alpha"]\naliases = ["Z"]' in told


def test_a_missing_file_is_a_wrong_argument(case, tmp_path):
    with pytest.raises(UsageError, match="not a file"):
        check(case.home, tmp_path / "none.csv", None, None)
