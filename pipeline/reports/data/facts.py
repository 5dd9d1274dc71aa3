"""What the warehouse knows of one model, and the job that makes its PDF. Plain data, so that it pickles."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

Row = Mapping[str, Any]


@dataclass(frozen=True)
class Facts:
    tables: Mapping[str, list[Row]]
    """The model's rows, by the name of their query."""

    def rows(self, table: str, **match: object) -> list[Row]:
        return [row for row in self.tables[table] if all(row[key] == value for key, value in match.items())]

    def last(self, table: str, **match: object) -> Row:
        """The only or the latest such row; empty if there is none."""
        rows = self.rows(table, **match)
        return rows[-1] if rows else {}


@dataclass(frozen=True)
class Branding:
    """A home's own look."""

    company: str | None = None
    logo: str | None = None
    """A `data:` address."""
    overrides: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Job:
    facts: Facts
    language: str
    branding: Branding
    digest: str
