import re
from importlib import import_module

import pytest
from babel.messages.pofile import read_po

from pipeline.common.bundled import bundled
from pipeline.reports.wording.language import PLACEHOLDER, Language, catalogue_files
from pipeline.reports.wording.remarks import translate_note, translate_status
from pipeline.results.field import availability
from pipeline.stats.estimate import NoEstimate
from tests.reports.messages import report_messages

pytestmark = pytest.mark.parametrize("code", ["bg", "ru"])

SHOWN_MODULES = (
    *("stats.estimate", "stats.herd_johnson", "stats.family_prior", "stats.ndg"),
    *("stats.weibull.fit", "stats.weibull.law", "stats.weibull.family_shape", "stats.weibull.weibayes"),
    *("results.field.exponential", "results.field.gamma_bayes", "results.field.kaplan_meier_summary"),
    *(
        "results.field.monthly_bound",
        "results.field.weibull",
        "results.field.alarm_tests",
        "results.helpers.excesses",
        "results.field.verdict",
    ),
    *(
        "results.field.availability",
        "results.field.bayes_weibull",
        "results.field.failure_pattern",
        "results.field.forecast_totals",
    ),
    *(
        "results.helpers.assumed_shapes",
        "results.field.modules",
        "results.helpers.outlook",
        "results.field.repeat_repairs",
    ),
    *("stats.forecast", "stats.laws.pattern", "stats.laws.rivals", "stats.weibull.bayes"),
    *("stats.lab.stresses", "stats.lab.acceleration", "stats.lab.two_step", "stats.lab.turnbull"),
    "stats.lab.comparison",
    *("results.lab.acceleration", "results.design.prediction", "results.design.design_comparison"),
    *("results.helpers.design_field", "results.helpers.design_modules", "results.helpers.design_verdict"),
    *("results.design.estimates", "design.figures"),
)
"""Those whose statuses and notes reach a report."""
SHOWN_SQL = ("safety_update", "turnaround")


def messages(path):
    with path.open("rb") as file:
        return [message for message in read_po(file) if message.id]


def ids(code, domain):
    return {m.id for m in messages(bundled("report_templates") / "locale" / code / f"{domain}.po")}


def is_prose(text):
    return text.count(" ") > 2 and "\n" not in text


def statuses():
    found = set(availability._MISSING.values())
    for name in SHOWN_SQL:
        source = next(bundled("sql").rglob(f"{name}.sql")).read_text("utf-8")
        found.update(re.findall(r"then '(\w+ [^']+)'", source))
    for module in SHOWN_MODULES:
        for name, value in vars(import_module(f"pipeline.{module}")).items():
            if isinstance(value, NoEstimate):
                found.add(value.status)
            elif isinstance(value, str) and re.fullmatch("[A-Z][A-Z_]+", name) and is_prose(value):
                found.add(value)
    return found


def test_no_report_message_is_missing_or_stale(code):
    assert ids(code, "report") == set(report_messages())


def test_every_form_is_translated_with_the_same_placeholders(code):
    for message in (message for path in catalogue_files(code) for message in messages(path)):
        source, forms = (
            (message.id[1], message.string) if message.pluralizable else (message.id, [message.string])
        )
        assert not message.fuzzy, source
        assert len(forms) == ({"bg": 2, "ru": 3}[code] if message.pluralizable else 1), source
        for form in forms:
            assert form, source
            assert set(PLACEHOLDER.findall(form)) == set(PLACEHOLDER.findall(source)), source


def test_every_status_is_translated(code):
    assert not statuses() - ids(code, "results")


def test_no_status_or_note_is_stale(code):
    source = "".join(path.read_text("utf-8") for path in bundled("results").rglob("*.py"))
    for message in ids(code, "results") - statuses():
        assert message[0].isupper(), message
        assert message[:30] in source, message


def test_the_notes_in_a_warehouse_are_translated(code, case):
    language = Language(code)
    tables = " union ".join(
        f"select note from results.{t}" for t in ("exponential", "weibull", "kaplan_meier_summary")
    )
    notes = [
        *filter(None, case.column(tables)),
        "The shape comes from 1,252 failures of other models in the family; the limits take it as exact.",
        "The length of the warranty in cycles is not known.",
    ]
    sentences = [sentence for note in notes for sentence in translate_note(language, note)]
    sentences.append(translate_status(language, "an unexpected error stopped this estimate (KeyError: 'x')"))
    assert all(re.match("[А-Я]", sentence) for sentence in sentences), sentences
