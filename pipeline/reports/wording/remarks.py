"""Translates the warehouse's statuses and notes.

Fixed sentences are looked up as they stand, in `results.po`. Those that hold a value are worded again here.
One that neither knows stays in English.
"""

import re

from pipeline.reports.wording.language import Language

_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z])")


def translate_status(language: Language, status: str) -> str:
    if found := re.fullmatch(r"an unexpected error stopped this estimate \((\w+).*", status, re.DOTALL):
        text = language.gettext("an unexpected error stopped this estimate ({error})", error=found[1])
    else:
        text = language.gettext(status)
    return f"{text[0].upper()}{text[1:]}."


def translate_note(language: Language, note: str) -> list[str]:
    # Each such figure carries a mark and a footnote instead.
    sentences = (s for s in _SENTENCE_END.split(note) if s and not s.startswith("Far beyond the oldest unit"))
    return [_sentence(language, sentence) for sentence in sentences]


def _sentence(language: Language, sentence: str) -> str:
    _ = language.gettext
    if found := re.fullmatch(r"With fewer than (\d+) failures the fit and its limits are rough\.", sentence):
        return _("With fewer than {count} failures the fit and its limits are rough.", count=found[1])
    if found := re.match(r"The shape comes from ([\d,]+) failures of other models in the family", sentence):
        return _(
            "The shape comes from other models in the family (failures: {count}); "
            "the limits take it as exact.",
            count=language.count(int(found[1].replace(",", ""))),
        )
    if re.match(r"The length of the warranty or the rated life in .* is not known", sentence):
        return _("Neither the warranty nor the rated life is known in this model's unit.")
    if re.match(r"The length of the warranty in .* is not known", sentence):
        return _("The warranty is not known in this model's unit.")
    return _(sentence)
