"""Declare the statuses and notes of results, so that reports can translate them without parsing English."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple, Self

PLACEHOLDER = re.compile(r"\{(\w+)\}")


class Sentence(NamedTuple):
    code: str
    template: str
    values: Mapping[str, int | str]


class Remark(str):
    """A status or a note: its published English text, which keeps the code, template and values behind it.

    `Remark("few_units", "fewer than {count} units", count=10)` equals "fewer than 10 units". Write the code
    and the template as literals, for `make messages` to find. No two remarks share either.
    """

    sentences: tuple[Sentence, ...]
    """A status has one sentence, and a note may join several."""

    def __new__(cls, code: str, template: str, /, **values: int | str) -> Self:
        english = {name: f"{value:,}" if isinstance(value, int) else value for name, value in values.items()}
        return cls.of(fill(template, english), [Sentence(code, template, values)])

    @classmethod
    def of(cls, text: str, sentences: Iterable[Sentence]) -> Self:
        """Return the remark that is published as `text`, and reported as `sentences`."""
        remark = str.__new__(cls, text)
        remark.sentences = tuple(sentences)
        return remark

    def detailed(self, **values: str) -> Self:
        """Publish it with these values, which reports must not show, in place of its own."""
        (sentence,) = self.sentences
        return self.of(fill(sentence.template, values), self.sentences)

    def __reduce__(self) -> tuple[object, ...]:
        return self.of, (str(self), self.sentences)


def fill(template: str, values: Mapping[str, object]) -> str:
    """Put values in for their `{names}`. `str.format` would reach attributes that Jinja's sandbox hides."""
    return PLACEHOLDER.sub(lambda found: str(values[found[1]]), template) if values else template
