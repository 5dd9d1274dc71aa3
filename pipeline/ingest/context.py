"""Hold the settings under which one file is read, and collect the messages about it."""

import json
import re
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

import polars as pl

from pipeline.common.fields import Kind
from pipeline.common.spelling import tidy
from pipeline.config import Config
from pipeline.config.reading import ReadSettings
from pipeline.errors import RefusedFile
from pipeline.ingest.reading import Hint

_SHOWN_LENGTH = 40


@dataclass
class Context:
    kind: Kind
    path: str
    centre: str
    config: Config
    today: date
    outputs: tuple[str, ...] | None = None
    """The headings of a simulator's table to which its system model gives limits; None for any other file."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    hints: list[Hint] = field(default_factory=list)
    excel_epoch: date = date(1899, 12, 30)
    date_order: str | None = None
    date_order_reason: str | None = None
    decimal: str | None = None
    life_unit: str | None = None
    holds_until: date | None = None

    @cached_property
    def settings(self) -> ReadSettings:
        return self.config.for_file(self.kind, self.centre, self.path)

    def is_future(self, day: date) -> bool:
        if day > self.today:
            self.note_future(day)
        return day > self.today

    def note_future(self, day: date) -> None:
        """Record a future day, since the file may be read differently once it has come."""
        self.holds_until = min(day, self.holds_until or day)

    def setting(self, key: str, value: str | bool, *, this_file: bool = False) -> str:
        """Return the TOML that sets a key for all files of this source, or for this file alone."""
        if this_file:
            table = f"files.{toml_value(self.path)}"
        elif self.kind == "service" and self.centre:
            is_bare = re.fullmatch(r"[\w-]+", self.centre, re.ASCII)
            table = f"centres.{self.centre if is_bare else toml_value(self.centre)}"
        else:
            table = self.kind
        return f"[{table}]\n{key} = {toml_value(value)}"

    def warn_of(self, rows: pl.DataFrame, concerned: pl.Series, what: str) -> None:
        """Add one warning for all the rows concerned, if there are any."""
        if concerned.any():
            count = int(concerned.sum())
            where = place(rows, concerned)
            many = f"{count:,} rows (the first on {where})"
            self.warnings.append(f"{many if count > 1 else f'1 row ({where})'}: {what}")


def refusal(cause: str, setting: str) -> RefusedFile:
    return RefusedFile(f"{cause} in fieldlife.toml:\n{setting}")


def place(rows: pl.DataFrame, concerned: pl.Series) -> str:
    """Say where the first of the rows concerned is."""
    first = concerned.arg_true()[0]
    return where(rows["sheet"][first], rows["line"][first])


def where(sheet: str | None, line: int) -> str:
    return f"line {line}" if sheet is None else f"sheet {shown(sheet)}, row {line}"


def shown(value: str) -> str:
    """Format a cell for a message: in quotes, on one line and short."""
    plain = "".join(c if c.isprintable() else " " for c in tidy(value[: 10 * _SHOWN_LENGTH]))
    return f'"{plain[:_SHOWN_LENGTH]}…"' if len(plain) > _SHOWN_LENGTH else f'"{plain}"'


def toml_value(value: str | bool | list[str]) -> str:
    """Spell a value in TOML. That is JSON's spelling, except that TOML forbids a bare DEL."""
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
