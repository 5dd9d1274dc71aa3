"""Take other models' names out of text that users wrote: a file's name, or a cell that a reason quotes."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache
from itertools import accumulate

from pipeline.common.spelling import model_key

HIDDEN = "[…]"

_WORD = re.compile(r"[^\W\d_]+|\d+")
_key_of_word = lru_cache(maxsize=10_000)(model_key)


class Censor:
    """A filter that finds a model's name in any case, spacing and punctuation, and in look-alike letters."""

    def __init__(self, spellings: Iterable[tuple[str | None, str]]) -> None:
        """Index the names, which are given as (model, spelling) pairs."""
        self._owners: dict[str, set[str | None]] = defaultdict(set)
        for model, spelling in spellings:
            for name in filter(None, (model, spelling)):
                self._owners[_key(name)].add(model)
        self._starts = {start for key in self._owners for start in accumulate(key)}
        self._found: dict[str, list[tuple[int, int, str]]] = {}

    def __call__(self, text: str, own: Collection[str]) -> str:
        """Return the text with all names hidden, except those of the `own` models."""
        if text not in self._found:
            self._found[text] = list(self._names(text))
        kept, written = [], 0
        for start, end, key in self._found[text]:
            if self._owners[key].difference(own):
                kept += [text[written:start], HIDDEN]
                written = end
        return "".join([*kept, text[written:]])

    def _names(self, text: str) -> Iterator[tuple[int, int, str]]:
        words, first = list(_WORD.finditer(text)), 0
        while first < len(words):
            last, key = self._longest_name(words, first)
            if key:
                yield words[first].start(), words[last].end(), key
            first = last + 1

    def _longest_name(self, words: list[re.Match[str]], first: int) -> tuple[int, str | None]:
        """Find the longest name, so that one's own "A100 Plus" is not taken for another's "A100"."""
        found: tuple[int, str | None] = first, None
        key = ""
        for last in range(first, len(words)):
            key += _key_of_word(words[last][0])
            if key not in self._starts:
                break
            if key in self._owners:
                found = last, key
        return found


def _key(name: str) -> str:
    return "".join(map(_key_of_word, _WORD.findall(name)))
