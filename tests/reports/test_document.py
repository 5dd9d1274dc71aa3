"""What a report says, checked on its HTML."""

import re
from functools import cache

import pytest

from pipeline.errors import FieldlifeError
from pipeline.reports.wording.language import Language
from tests.reports.fleet import HOSTILE, MODELS, words

said = cache(words)


@pytest.mark.parametrize("model", MODELS)
def test_every_model_gets_a_clean_report_of_its_own(case, model):
    text = said(case, model)
    assert model in text
    assert not re.search(r"\b(None|nan|inf|Ivanova)\b|\{\w+\}|\d{3},\d{3} hours", text.replace(model, ""))
    assert not [other for other in MODELS if other not in (model, "Dead") and other in text]


@pytest.mark.parametrize(("model", "code"), [("Worn", "ru"), ("Logged", "bg"), ("Single", "ru")])
def test_no_english_is_left(case, model, code):
    assert not re.search(r"\b[a-z]{2,} [a-z]{2,} ", said(case, model, code))


def test_only_a_service_log_carries_the_caveat(case):
    caveat = "These figures do not describe the fleet."
    assert [model for model in MODELS if caveat in said(case, model)] == ["Logged", "Dead", HOSTILE]


def test_a_rejected_constant_rate_is_marked_and_the_bound_called_unreliable(case):
    rate, is_rejected = case.rows(
        "select annual_failure_rate, constant_rate_rejected from results.exponential where model = 'Worn'"
    )[0]
    text = said(case, "Worn")
    assert is_rejected
    assert f"{Language('en').percent(rate)} ‡" in text
    assert "do not rely on the bound marked ‡, which assumes one. Without that assumption" in text
    assert "‡" not in said(case, "Sound")


def test_no_failures_give_limits_and_never_certainty(case):
    assert "at least 99.9" in said(case, "Sound")
    assert "100%" not in said(case, "Sound")
    assert "too early to say" in said(case, "Single")
    assert "nothing can be estimated" in said(case, "Unused")


def test_an_extrapolation_is_marked_and_not_the_finding(case):
    assert "Failed so far: 3 of 3 units." in said(case, "Dead")
    assert "is not given until units reach the age of 8 months" in said(case, "Dead")
    assert "† Far beyond the age of the oldest unit" in said(case, "Dead")


def test_a_section_without_data_says_what_to_supply(case):
    assert "The methods side by side. It needs an age at which to compare them" in said(case, "Bench")


def test_an_override_replaces_or_extends_a_template(case):
    override = '{% extends "bundled/sections/summary.html" %}{% block records %}Form QA-7{% endblock %}'
    text = words(case, "Unused", overrides={"sections/summary.html": override}, company="A & <B>")
    assert "Form QA-7" in text
    assert "A & <B>" in text
    assert "No row of this model" not in text


@pytest.mark.parametrize(
    ("template", "complaint"),
    [
        ("\n{% if %}", "report_templates/report.html, line 2"),
        ("\n{{ colour }}", "Line 2 .* 'colour' is undefined"),
        ("{{ language.__class__.__mro__ }}", "unsafe"),
        ('{% include "../pyproject.toml" %}', "pyproject.toml"),
    ],
)
def test_a_bad_override_is_explained(case, template, complaint):
    with pytest.raises(FieldlifeError, match=complaint):
        words(case, "Unused", overrides={"report.html": template})
