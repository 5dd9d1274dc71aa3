"""Decide which cells a message may quote. A shifted cell may be a customer's, and messages reach mail."""

import re

from pipeline.ingest.context import shown
from pipeline.ingest.values.date_text import is_date_word
from pipeline.ingest.vocabulary import is_placeholder

_WITHHELD = "(not quoted, as it may be personal)"
_LOOKED_AT = 400
_DATE = re.compile(r"(?<![\d+./-])(?:\d\d?|(?:19|20)\d\d)([./ -])\d\d?\1\d{1,5}(?![./-]?\d| \d+(?![\d:]))")
_CONTACT = re.compile(
    r"\w@\w|\d(?:[ ()./-]{0,2}\d){8}|\+\d(?:[ ()-]{0,2}\d){6}|\b\d{3}-(?:\d{4}|\d\d-\d\d)\b"
)


def is_contact(cell: str) -> bool:
    """Return whether a cell holds something like a phone number or a mail address."""
    return bool(_CONTACT.search(_DATE.sub("date", cell[:_LOOKED_AT])))


def quoted(cell: str) -> str:
    return _WITHHELD if is_contact(cell) else shown(cell)


def quoted_date(cell: str) -> str:
    """Quote a cell that has no unknown word, or one (a misspelt month) beside a day and a year."""
    text = cell[:_LOOKED_AT]
    strange = [word for word in re.findall(r"[^\W\d_]{2,}", text) if not is_date_word(word)]
    allowed = 1 if len(re.findall(r"\d+", text)) > 1 else 0
    return quoted(cell) if len(strange) <= allowed or is_placeholder(text) else _WITHHELD
