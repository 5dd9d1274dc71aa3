"""Load the words that input files may hold, from one TOML file for each language in this folder."""

import re
import tomllib
from functools import cache
from importlib.resources import files
from typing import Any


def word_lists(section: str) -> dict[str, Any]:
    """Return one top-level table, such as `headings`, with the lists of all languages joined."""
    lists: dict[str, Any] = _all_languages()[section]
    return lists


def any_of(section: str, *entries: str) -> str:
    """Return a regular expression that matches any word of these lists as it is written."""
    return f"(?:{'|'.join(re.escape(word) for entry in entries for word in word_lists(section)[entry])})"


@cache
def _all_languages() -> dict[str, Any]:
    """Merge every language's file. English goes first, so that it decides the order of keys."""
    merged: dict[str, Any] = {}
    for file in sorted(files(__name__).iterdir(), key=lambda file: (file.name != "en.toml", file.name)):
        if file.name.endswith(".toml"):
            _merge(merged, tomllib.loads(file.read_text("utf-8")))
    return merged


def _merge(merged: dict[str, Any], table: dict[str, Any]) -> None:
    for name, value in table.items():
        if isinstance(value, dict):
            _merge(merged.setdefault(name, {}), value)
        else:
            merged[name] = list(dict.fromkeys(merged.get(name, []) + value))
