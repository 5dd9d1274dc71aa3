"""Hold one model's rows from the warehouse as plain data, so that they can be pickled."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

Row = Mapping[str, Any]


@dataclass(frozen=True)
class Facts:
    tables: Mapping[str, list[Row]]
    """The model's rows, by the name of their query."""

    def rows(self, table: str, **match: object) -> list[Row]:
        return [row for row in self.tables[table] if all(row[key] == value for key, value in match.items())]

    def last(self, table: str, **match: object) -> Row:
        """Return the last row that matches, or an empty one if there is none."""
        rows = self.rows(table, **match)
        return rows[-1] if rows else {}
