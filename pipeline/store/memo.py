"""Remember how a build's tables were made, so that the next build can keep those that still hold."""

import hashlib
from collections.abc import Callable, Iterable
from datetime import date
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from pipeline.common.bundled import bundled
from pipeline.store import database
from pipeline.store.tables import Table

_LIBRARIES = ("duckdb", "fastexcel", "numpy", "polars", "scipy")


def fingerprint(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()


@cache
def code_fingerprint() -> str:
    """Return a fingerprint of the code. When it changes, the next build starts from nothing."""
    files = [
        file
        for folder in (Path(__file__).parent.parent, bundled("sql"))
        for file in sorted(folder.rglob("*"))
        if file.suffix in (".py", ".sql", ".toml")
    ]
    return fingerprint(*map(version, _LIBRARIES), *(file.read_bytes() for file in files))


class Stamp(BaseModel):
    inputs: str | None
    """A fingerprint of all that the table was made from, or None if every run makes it anew."""
    contents: str
    """A fingerprint that changes whenever the table's rows do."""


class LoadedFile(BaseModel):
    """What came of reading a file whose rows are in the warehouse."""

    inputs: str
    read_on: date
    holds_until: date | None
    """The first day on which it may read otherwise, because one of its dates is no longer in the future."""
    rows: int
    life_unit: str | None
    names_its_models: bool
    spellings: list[str]
    unstressed_spellings: list[str]
    remarks: list[tuple[str, str, str | None]]

    def holds(self, inputs: str, today: date) -> bool:
        return self.inputs == inputs and self.read_on <= today < (self.holds_until or date.max)


class Memo(BaseModel):
    tables: dict[str, Stamp] = {}
    files: dict[int, LoadedFile] = {}
    """The files whose rows are in the warehouse, by `file_id`."""
    answers: dict[str, tuple[str, Any]] = {}

    def inputs(self, tables: Iterable[str]) -> str:
        return fingerprint(*(self.tables[name].contents for name in tables))

    def stamp_anew(self, db: database.Connection, tables: Iterable[Table]) -> None:
        """Stamp the contents of those of these tables that every run makes anew."""
        for table in tables:
            if table.name not in self.tables or self.tables[table.name].inputs is None:
                self.tables[table.name] = Stamp(inputs=None, contents=database.digest(db, table.name))

    def recall(self, question: str, tables: Iterable[str], work_out: Callable[[], Any]) -> Any:
        """Return a JSON value that rests on these tables alone, working it out only if they changed."""
        inputs = self.inputs(tables)
        if self.answers.get(question, (None,))[0] != inputs:
            self.answers[question] = inputs, work_out()
        return self.answers[question][1]
