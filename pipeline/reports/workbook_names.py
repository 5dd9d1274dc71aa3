"""Takes other models' names out of text that users wrote: a file's name, or a cell that a reason quotes."""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import accumulate

from pipeline.spelling import model_key

HIDDEN = "[…]"

_WORD = re.compile(r"[^\W\d_]+|\d+")
_key_of_word = lru_cache(maxsize=10_000)(model_key)


class Censor:
    """Finds a name in any case, spacing and punctuation, and in look-alike letters."""

    def __init__(self, own: Iterable[str], others: Iterable[str]) -> None:
        self._others = set(map(_key, others))
        self._known = self._others | set(map(_key, own))
        self._starts = {start for key in self._known for start in accumulate(key)}

    def __call__(self, text: str) -> str:
        if not self._others:
            return text
        words = list(_WORD.finditer(text))
        kept, written, first = [], 0, 0
        while first < len(words):
            last, key = self._longest_name(words, first)
            if key in self._others:
                kept += [text[written : words[first].start()], HIDDEN]
                written = words[last].end()
            first = last + 1
        return "".join([*kept, text[written:]])

    def _longest_name(self, words: list[re.Match[str]], first: int) -> tuple[int, str | None]:
        """The longest, so that one's own "A100 Plus" is not taken for another's "A100"."""
        found: tuple[int, str | None] = first, None
        key = ""
        for last in range(first, len(words)):
            key += _key_of_word(words[last][0])
            if key not in self._starts:
                break
            if key in self._known:
                found = last, key
        return found


def _key(name: str) -> str:
    return "".join(map(_key_of_word, _WORD.findall(name)))
