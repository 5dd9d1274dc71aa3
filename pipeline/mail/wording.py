"""The subject and the summary, from the templates in `report_templates/mail/`."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from jinja2 import Environment

from pipeline.mail.message import Text, one_line
from pipeline.mail.parcel import News
from pipeline.reports.language import Language
from pipeline.reports.templates import FOLDER, environment, read_templates


@cache
def _environment(language: str, overrides: frozenset[tuple[str, str]]) -> Environment:
    """Compiled once for all the recipients of a language."""
    jinja = environment(Language(language), dict(overrides))
    jinja.filters["one_line"] = one_line
    return jinja


class Wording:
    def __init__(self, language: str, home: Path) -> None:
        self._language = language
        self._jinja = _environment(language, frozenset(read_templates(home / FOLDER).items()))

    def summary(self, news: Sequence[News], part: int, parts: int) -> Text:
        """`news` is empty in a part that holds only extra attachments."""
        tidied = [replace(one, model=one_line(one.model)) for one in news]
        subject, plain, html = (
            self._jinja.get_template(f"mail/{name}").render(news=tidied, part=part, parts=parts)
            for name in ("subject.txt", "summary.txt", "summary.html")
        )
        return Text(subject, plain, html, self._language)
