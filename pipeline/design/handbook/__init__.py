"""Load the handbook's figures, and look them up by name."""

import re
import tomllib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from pipeline.common.words import word_lists
from pipeline.design.problems import one_of, suggestion

Figures = Mapping[str, Any]


@dataclass(frozen=True)
class Choice:
    code: str
    figures: Figures


class Choices:
    """One table of the handbook, such as a family's styles."""

    def __init__(self, rows: list[Figures]) -> None:
        self.codes = [row["codes"][0] for row in rows]
        self.spellings = {
            name: Choice(name if name in row["codes"] else row["codes"][0], row)
            for row in rows
            for name in (*row["codes"], *row.get("names", ()), *row.get("alone", ()))
        }
        self._by_words = {_words(name): choice for name, choice in self.spellings.items()}

    def find(self, name: str) -> Choice | None:
        return self._by_words.get(_words(name))

    def advice(self, name: str) -> str:
        return _advice(name, self.spellings, self.codes)


@dataclass(frozen=True)
class Family:
    name: str
    figures: Figures
    choices: Mapping[str, Choices]


@cache
def families() -> Mapping[str, Family]:
    found = {}
    for file in sorted(entry.name for entry in files(__name__).iterdir()):
        if file.endswith(".toml") and file != "environments.toml":
            name, figures = file.removesuffix(".toml").replace("_", " "), _read(file)
            _add_translations(name, figures)
            found[name] = Family(
                name, figures, {key: Choices(rows) for key, rows in figures["choices"].items()}
            )
    return found


@cache
def environments() -> Choices:
    return Choices(_read("environments.toml")["environment"])


def find_family(name: str) -> tuple[Family, Choice | None] | None:
    """Return the family that a name means, and the style too if the name says it."""
    return _descriptions_by_words().get(_words(name))


@lru_cache(maxsize=1024)
def family_advice(name: str) -> str:
    return _advice(name, _plain_descriptions(), families())


def _advice(name: str, spellings: Collection[str], listed: Iterable[str]) -> str:
    """Suggest names for an unknown one. A word such as "ceramic" may fit several, and gets them all."""
    typed = set(_words(name))
    wider = [spelling for spelling in spellings if typed and typed < set(_words(spelling))]
    return one_of(wider) if wider else suggestion(name, spellings, listed)


@cache
def _plain_descriptions() -> list[str]:
    """List names to suggest, without the pairings of styles and synonyms that would crowd them."""
    return [
        name
        for name, (family, style) in _descriptions().items()
        if style is None or name.endswith(f" {family.name}") or name in style.figures.get("alone", ())
    ]


@cache
def _descriptions() -> dict[str, tuple[Family, Choice | None]]:
    found: dict[str, tuple[Family, Choice | None]] = {}
    for family in families().values():
        styles = family.choices["style"].spellings if "style" in family.choices else {}
        for name in (family.name, *family.figures["names"]):
            found[name] = family, None
            found |= {f"{spelling} {name}": (family, style) for spelling, style in styles.items()}
        for style in styles.values():
            found |= {name: (family, styles[name]) for name in style.figures.get("alone", ())}
    return found


@cache
def _descriptions_by_words() -> dict[tuple[str, ...], tuple[Family, Choice | None]]:
    return {_words(name): meaning for name, meaning in _descriptions().items()}


@lru_cache(maxsize=4096)
def _words(name: str) -> tuple[str, ...]:
    return tuple(sorted(re.findall(r"[^\W\d_]+|\d+", name.casefold())))


def _add_translations(family: str, figures: dict[str, Any]) -> None:
    """Add the names that the input languages have for a family and its styles."""
    figures["names"] += word_lists("parts")["families"].get(family, [])
    styles = word_lists("parts")["styles"].get(family, {})
    for style in figures["choices"].get("style", ()):
        if names := styles.get(style["codes"][0]):
            style["alone"] = style.get("alone", []) + names


def _read(file: str) -> dict[str, Any]:
    return tomllib.loads(files(__name__).joinpath(file).read_text(encoding="utf-8"))
