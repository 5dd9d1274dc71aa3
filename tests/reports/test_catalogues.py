"""`make messages`, and the catalogues that it keeps."""

import shutil
from datetime import date

import pytest
from pydantic import ValidationError

from pipeline.common.bundled import bundled, catalogues
from pipeline.config.delivery import Recipient
from pipeline.config.report import Report
from pipeline.reports.summary.lab import ON_LIFE_IN_USE
from pipeline.reports.wording.language import Language
from pipeline.reports.wording.view import MARKED
from scripts import messages
from tests.reports.fleet import words


@pytest.fixture
def templates(tmp_path, monkeypatch):
    """A copy of the bundled templates, used in their place."""
    copy = shutil.copytree(bundled("report_templates"), tmp_path / "report_templates")
    shutil.copytree(bundled("sql"), tmp_path / "sql")
    monkeypatch.setattr("pipeline.common.bundled._PACKAGE", tmp_path)
    return copy


def translate(path, english, translation):
    path.write_text(
        path.read_text().replace(f'"{english}"\nmsgstr ""', f'"{english}"\nmsgstr "{translation}"')
    )


@pytest.mark.parametrize("path", catalogues().values(), ids=catalogues())
def test_a_catalogue_is_up_to_date_and_wholly_translated(path):
    assert path.read_bytes() == messages.updated(path, messages.source_messages()), "Run `make messages`."
    assert messages.unfinished(path) == []


def test_each_remark_has_one_code_and_each_code_one_remark():
    codes, templates = zip(*set(messages.declared_remarks()), strict=True)
    assert len(set(codes)) == len(set(templates)) == len(codes)
    assert {*ON_LIFE_IN_USE, *MARKED, "empty_window"} <= set(codes)


def test_a_new_language_needs_only_its_catalogue(case, templates, capsys):
    with pytest.raises(ValidationError, match="must be one of 'en', 'bg', 'ru'"):
        Report(language="pl")
    messages.main(["pl"])
    assert "untranslated: Assumptions" in capsys.readouterr().out
    path = templates / "locale" / "pl" / "messages.po"
    assert "nplurals=3" in path.read_text()
    assert "msgstr[2]" in path.read_text()

    translate(path, "Assumptions", "Założenia")
    translate(path, "{level} limits", "Granice {poziom}")
    messages.main(["pl"])
    assert "wrong placeholders: {level} limits" in capsys.readouterr().out
    path.write_text(path.read_text().replace("{poziom}", "{level}"))

    assert Report(language="pl").language == Recipient(address="a@example.com", language="pl").language
    text, polish = words(case, "Worn", "pl"), Language("pl")
    assert all(part in text for part in ("Założenia", "Granice 95%", "5 lat", "Failures"))
    assert polish.month(date(2024, 3, 1)) == "mar 2024"
    assert [polish.amount(n, "years").split() for n in (2, 2.5)] == [["2", "lata"], ["2,5", "roku"]]


def test_a_reworded_message_keeps_its_translation_for_review(templates, capsys):
    page = templates / "sections" / "prediction.html"
    page.write_text(
        page.read_text().replace("Mistakes in the design files", "Mistakes in these design files")
    )
    messages.main([])
    assert capsys.readouterr().out.count("fuzzy: Mistakes in these design files") == len(catalogues())
    assert "Ошибки в проектных файлах" in catalogues()["ru"].read_text()


def test_an_unknown_language_is_refused(templates):
    with pytest.raises(SystemExit, match="such as de"):
        messages.main(["Deutsch"])
