"""Decide when two spellings name one model."""

import re
import unicodedata

CYRILLIC_LETTERS = "А-я"
"""The basic Cyrillic alphabet, as a range for a regular expression."""
BASIC_LOOK_ALIKES = dict(zip("АВЕКМНОРСТУХ", "ABEKMHOPCTYX", strict=True))
"""The basic Cyrillic capitals that look like Latin ones."""
LOOK_ALIKES = BASIC_LOOK_ALIKES | dict(zip("ІЈЅ", "IJS", strict=True))

_TO_LATIN = str.maketrans(LOOK_ALIKES)
_TRADE_MARKS = re.compile("[®™©]")
_MEANINGFUL = re.compile(r"[^\W_]|[+#±%&]|(?<=\d)[.,/](?=\d)")


def model_key(spelling: str) -> str:
    """Return a name without its case, spaces, punctuation and look-alike Cyrillic letters.

    Signs that carry meaning stay: `X1+` is not `X1`, and `2.5` is `2,5` but not `25`.
    """
    plain = unicodedata.normalize("NFKC", _TRADE_MARKS.sub("", spelling)).upper().translate(_TO_LATIN)
    return "".join(_MEANINGFUL.findall(plain.replace("⁄", "/"))).replace(",", ".")


def tidy(spelling: str) -> str:
    """Return a name with single spaces."""
    return " ".join(spelling.split())
