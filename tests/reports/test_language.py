from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipeline.reports.wording.language import Language

EN = Language("en")


@pytest.mark.parametrize(
    ("share", "rounding", "text"),
    [
        (1, "nearest", "100%"),
        (0.99996, "nearest", "99.9960%"),
        (1 - 1e-10, "nearest", ">99.9999%"),
        (1 - 1e-10, "down", "99.9999%"),
        (0.8999, "down", "89.9%"),
        (0.29, "down", "29.0%"),
        (0.02301, "up", "2.4%"),
        (1e-42, "down", "0%"),
        (1e-42, "nearest", "<0.0001%"),
    ],
)
def test_percent(share, rounding, text):
    assert EN.percent(share, rounding) == text


@given(st.floats(0, 1, exclude_max=True))
def test_a_bound_is_never_rounded_up_and_doubt_never_to_certainty(share):
    assert float(EN.percent(share, "down").strip(">%")) <= 100 * share + 1e-12
    assert EN.percent(share) != "100%"


@pytest.mark.parametrize(
    ("code", "hours", "text"),
    [
        ("en", 12, "12 hours"),
        ("en", 8766, "12 months"),
        ("en", 4.2e7, "4,790 years"),
        ("en", 8766e80, "1 × 10⁸⁰ years"),
        ("bg", 2.5 * 8766, "2,5 години"),
        ("ru", 2.5 * 8766, "2,5 года"),
        ("ru", 5 * 8766, "5 лет"),
        ("ru", 21 * 8766, "21 год"),
    ],
)
def test_duration(code, hours, text):
    assert " ".join(Language(code).duration(hours).split()) == text


def test_numbers_and_dates():
    months = [Language(code).month(date(2024, 3, 1)) for code in ("en", "bg", "ru")]
    assert months == ["Mar 2024", "03.2024", "март 2024"]
    assert [" ".join(EN.number(x, 6).split()) for x in (0, 1.5e-7, 1200)] == ["0", "1.5 × 10⁻⁷", "1,200"]
    assert Language("ru").date(date(2024, 3, 1)).split() == ["1", "марта", "2024", "г."]
    assert [Language("ru").ngettext("{n} unit", "{n} units", n) for n in (21, 3, 11)] == [
        "21 изделие",
        "3 изделия",
        "11 изделий",
    ]
