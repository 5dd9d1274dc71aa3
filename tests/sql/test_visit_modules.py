"""Given these repairs, expect these modules."""

import pytest

from pipeline.errors import UsageError

HEADER = "model;serial;received;in_service;status;module;comment\n"


def modules_of(case, cells):
    """Each (module cell, comment) is a unit's repair. Its modules come back with the primary one first."""
    rows = (f"A;S{n};2020-02-01;2020-01-01;repair;{cell};{text}\n" for n, (cell, text) in enumerate(cells))
    case.put("service/log.csv", HEADER + "".join(rows))
    found = case.build("clean.visit_modules").column(
        "select list(module order by not is_primary, module) from clean.visit_modules"
        " group by row_id order by row_id"
    )
    return dict(zip(cells, found, strict=True))


def test_built_in_keywords_match_whole_words_and_the_column_comes_first(case):
    expected = {
        ("", "замяна на помпата, тестване"): ["pump"],
        ("", "Замена МАНЖЕТЫ"): ["cuff"],
        ("", "замяна на пoмпa"): ["pump"],
        ("", "new cable/PCB"): ["cable", "board"],
        ("", "замяна на камера и маншон"): ["bladder", "cuff"],
        ("", "pump noisy, pump replaced"): ["pump"],
        ("", "keyboard, not applicable"): ["other"],
        ("", "other fault: display"): ["display"],
        ("", ""): ["other"],
        ("Насос", "cuff"): ["pump"],
        ("маншон и помпа", ""): ["cuff", "pump"],
        ("Pump seal", ""): ["Pump seal"],
        ("pump-SEAL", ""): ["Pump seal"],
        ("Друго", "cuff"): ["other"],
    }
    assert modules_of(case, expected) == expected


def test_configured_keywords_are_text_and_overrule_built_in_ones(case):
    case.configure("""
        [modules.keywords]
        supply = ["power board", "a.c", "cord"]
        "Компресор" = ["pump"]
        """)
    expected = {
        ("", "Power-board burnt"): ["supply"],
        ("", "power on, board burnt"): ["board"],
        ("", "abc"): ["other"],
        ("", "a.c. lead"): ["supply"],
        ("", "cord and cable"): ["supply", "cable"],
        ("", "помпата"): ["Компресор"],
    }
    assert modules_of(case, expected) == expected


def test_built_in_keywords_can_be_turned_off(case):
    case.configure("[modules]\nbuilt_in = false")
    expected = {("", "камера"): ["other"], ("камера", ""): ["камера"]}
    assert modules_of(case, expected) == expected


@pytest.mark.parametrize("keywords", ['a = ["x"]\nb = ["X"]', 'a = [".*"]'])
def test_a_keyword_must_name_one_module(case, keywords):
    case.configure(f"[modules.keywords]\n{keywords}")
    with pytest.raises(UsageError, match=r"names both|no letter"):
        case.build()


def test_rows_of_one_day_are_one_repair(case):
    rows = """\
        A;1;2020-02-01;2020-01-01;repair;;opened
        A;1;2020-02-01;2020-01-01;repair;;cuff
        A;1;2020-02-01;2020-01-01;repair;pump;
        A;1;2020-02-01;2020-01-01;test;;display
        A;1;2020-03-01;2020-01-01;repair;;cuff
        """
    case.put("service/log.csv", HEADER + rows.replace(" ", ""))
    query = "select module, source, is_primary, is_first from clean.visit_modules order by received, module"
    assert case.build("clean.visit_modules").rows(query) == [
        ("cuff", "comment", False, True),
        ("pump", "column", True, True),
        ("cuff", "comment", True, False),
    ]
