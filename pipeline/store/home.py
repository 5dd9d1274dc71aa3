"""Locate and create the parts of a home, which is the folder that holds one manufacturer's files."""

from dataclasses import dataclass
from pathlib import Path
from typing import get_args

from pipeline.common.bundled import bundled
from pipeline.common.fields import Kind
from pipeline.errors import FieldlifeError, UsageError
from pipeline.store.atomic import write_atomically

FORMAT_VERSION = 1
"""The version of the archive's and the outbox's format. A new release rebuilds the warehouse from them."""


@dataclass(frozen=True)
class Home:
    root: Path

    @property
    def config_file(self) -> Path:
        return self.root / "fieldlife.toml"

    @property
    def inbox(self) -> Path:
        return self.root / "inbox"

    @property
    def archive(self) -> Path:
        return self.root / "archive"

    @property
    def warehouse(self) -> Path:
        return self.root / "fieldlife.duckdb"

    @property
    def reports(self) -> Path:
        return self.root / "reports"

    @property
    def rejected(self) -> Path:
        return self.root / "rejected"

    @property
    def outbox(self) -> Path:
        return self.root / "outbox"

    @property
    def state(self) -> Path:
        """Locate the lock, the warehouse's generations and Dagster's history, which can all be made again."""
        return self.root / ".fieldlife"

    @property
    def dagster(self) -> Path:
        return self.state / "dagster"

    @property
    def _format_file(self) -> Path:
        return self.archive / "format"

    def create(self) -> list[Path]:
        """Make what a new home lacks, overwriting nothing, and return the new paths."""
        self.check_format()
        made = [folder for kind in get_args(Kind) if not (folder := self.inbox / kind).exists()]
        for folder in made:
            folder.mkdir(parents=True)
        if not self.config_file.exists():
            self.config_file.write_bytes(bundled("warehouse/fieldlife.example.toml").read_bytes())
            made.append(self.config_file)
        self.stamp_format()
        return made

    def require(self) -> None:
        """Raise an error unless this is a home that this version can open."""
        if not (self.inbox.is_dir() or self.archive.is_dir()):
            raise UsageError(
                f"{self.root} is not a home: it has no inbox folder. "
                "Make one with `fieldlife init`, or name another with --home."
            )
        self.check_format()

    def check_format(self) -> None:
        if not self._format_file.exists():
            return
        stored = self._format_file.read_bytes().strip()
        if not stored.isdigit():
            raise FieldlifeError(f"{self._format_file} is damaged. Restore it from a backup.")
        if int(stored) > FORMAT_VERSION:
            raise FieldlifeError(
                f"{self.root} has format version {int(stored)}, and this Fieldlife reads up to "
                f"{FORMAT_VERSION}. Nothing was changed. Upgrade Fieldlife."
            )

    def stamp_format(self) -> None:
        if not self._format_file.exists():
            write_atomically(self._format_file, f"{FORMAT_VERSION}\n".encode())
