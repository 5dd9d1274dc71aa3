"""Say what is wrong with a parts list or a system model, and how to fix it."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from difflib import get_close_matches

from pipeline.errors import FieldlifeError

_MOST_LISTED = 20


@dataclass(frozen=True)
class Problem:
    key: str
    """The parts list's column, or the system model's dotted key; empty if the whole file is at fault."""
    message: str
    """The cause, and how to fix it."""
    reference: str | None = None
    source: Hashable = None
    """The `source` of the part at fault."""

    def __str__(self) -> str:
        return ": ".join(filter(None, (self.reference, self.key, self.message)))


class DesignError(FieldlifeError):
    """The error that holds every problem which prevents a result."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def refusal(key: str, message: str) -> DesignError:
    return DesignError([Problem(key, message)])


def suggestion(name: str, known: Iterable[str], listed: Iterable[str] | None = None) -> str:
    """Suggest the known names nearest to this one, or else a list to choose from."""
    spellings = {spelling.casefold(): spelling for spelling in known}
    if nearest := get_close_matches(name.casefold()[:100], spellings, n=3, cutoff=0.65):
        return "Did you mean " + " or ".join(f'"{spellings[match]}"' for match in nearest) + "?"
    return one_of(spellings.values() if listed is None else listed)


def one_of(choices: Iterable[str]) -> str:
    names = list(choices)
    if not names:
        return "There is none to choose from; add it first."
    return f"Use one of: {', '.join(names[:_MOST_LISTED])}{', …' if len(names) > _MOST_LISTED else '.'}"
