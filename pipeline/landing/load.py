"""Reads every archived file with today's settings, and lands its rows as text and typed."""

from collections.abc import Callable, Iterable
from datetime import date
from pathlib import PurePosixPath
from typing import Any, get_args

import polars as pl

from pipeline.config import Config
from pipeline.config.reading import Kind
from pipeline.errors import RefusedFile
from pipeline.ingest import Reading, read_file
from pipeline.ingest.columns import TEXT_COLUMNS, TYPED_COLUMNS
from pipeline.landing.names import identity
from pipeline.spelling import model_key, tidy
from pipeline.store import database
from pipeline.store.archive import Entry
from pipeline.tables import CENTRE, FILE, FILE_ID, ROW_ID, Column, Table, count, flag, text

KINDS: tuple[Kind, ...] = get_args(Kind)

FILES = Table(
    "raw.files",
    "One row per archived file, in the order of loading.",
    (
        FILE_ID,
        FILE,
        text("kind", "The inbox's folder: `service`, `sales` or `life`."),
        CENTRE,
        text("sha256", "The hash of its bytes, which is its name in `archive/files/`."),
        Column("first_seen", "When it was archived, in UTC.", "TIMESTAMP"),
        text("status", "`read`, `refused`, `forgotten`, or `copy` if another file has the same bytes."),
        text("reason", "Why it was refused."),
        flag("needs_mending", "It is refused, and either still in the inbox or once part of the results."),
        count("rows_read", "Its data rows."),
        text("life_unit", "The unit that a life file's heading names."),
    ),
)
REMARKS = Table(
    "raw.remarks",
    "One row per thing that the reader has to say about a file.",
    (
        FILE_ID,
        FILE,
        text("level", "`note`, `warning`, or `hint` if a setting would settle it."),
        text("remark", "What was noticed."),
        text("setting", "A hint's lines for `fieldlife.toml`."),
    ),
)
RAW = {
    kind: Table(
        f"raw.{kind}",
        f"One row per data row of a {kind} file, with its cells as text.",
        (ROW_ID, FILE_ID, FILE, *TEXT_COLUMNS[kind]),
    )
    for kind in KINDS
}
TYPED = {
    kind: Table(
        f"staging.{kind}",
        f"One row per row of raw.{kind}, typed, with what is wrong with it.",
        (ROW_ID, FILE_ID, *TYPED_COLUMNS[kind]),
    )
    for kind in KINDS
}
TABLES = (FILES, REMARKS, *RAW.values(), *TYPED.values())


class Loader:
    def __init__(self, db: database.Connection, config: Config, today: date) -> None:
        self._db, self._config, self._today = db, config, today
        self._rows = 0
        self._contents: set[tuple[Kind, str]] = set()
        self._field_models: set[str] = set()
        self._files: list[dict[str, Any]] = []
        self._remarks: list[tuple[int, str, str, str, str | None]] = []

    def load(self, entries: Iterable[Entry], read: Callable[[Entry], bytes]) -> None:
        for table in TABLES:
            database.create(self._db, table)
        # Life files go last, since field records decide whether one is refused.
        for file_id, entry in sorted(enumerate(entries, 1), key=lambda file: file[1].kind == "life"):
            self._files.append(
                entry.model_dump(include={"kind", "centre", "sha256"})
                | {"file_id": file_id, "file": entry.path, "rows_read": 0, "needs_mending": False}
                | {"first_seen": entry.first_seen.replace(tzinfo=None)}
                | self._load_file(file_id, entry, read)
            )
        database.append(self._db, FILES, pl.DataFrame(self._files, infer_schema_length=None))
        columns = [column.name for column in REMARKS.columns]
        remarks = pl.DataFrame(self._remarks, schema=columns, orient="row", infer_schema_length=None)
        database.append(self._db, REMARKS, remarks)

    def _load_file(self, file_id: int, entry: Entry, read: Callable[[Entry], bytes]) -> dict[str, Any]:
        if entry.forgotten:
            return {"status": "forgotten"}
        if (entry.kind, entry.sha256) in self._contents:
            return {"status": "copy"}
        try:
            reading = read_entry(read(entry), entry, self._config, self._today)
            typed = self._named(reading, entry)
        except RefusedFile as error:
            needs_mending = entry.in_inbox or entry.was_read
            return {"status": "refused", "reason": str(error), "needs_mending": needs_mending}
        entry.was_read = True
        if reading.text["model"].is_not_null().any():  # Else its name is data, and no copy is the same.
            self._contents.add((entry.kind, entry.sha256))
        keys = {"row_id": pl.int_range(pl.len()) + self._rows + 1, "file_id": pl.lit(file_id)}
        database.append(self._db, RAW[entry.kind], reading.text.with_columns(**keys, file=pl.lit(entry.path)))
        database.append(self._db, TYPED[entry.kind], typed.with_columns(**keys))
        self._rows += typed.height
        self._remarks += [(file_id, entry.path, "note", note, None) for note in reading.notes]
        self._remarks += [(file_id, entry.path, "warning", warning, None) for warning in reading.warnings]
        self._remarks += [(file_id, entry.path, "hint", hint.about, hint.setting) for hint in reading.hints]
        return {"status": "read", "rows_read": typed.height, "life_unit": reading.life_unit}

    def _named(self, reading: Reading, entry: Entry) -> pl.DataFrame:
        """Names a life file's rows after the file, and keeps unstressed ones from field records."""
        typed = reading.typed
        if entry.kind == "life":
            stem = pl.lit(tidy(PurePosixPath(entry.path).stem))
            typed = typed.with_columns(
                spelling=pl.when(reading.text["model"].is_null()).then(stem).otherwise("spelling")
            )
        spellings = typed.filter(pl.col("problem").is_null())["spelling"].unique().sort()
        if entry.kind != "life":
            self._field_models |= {identity(spelling, self._config) for spelling in spellings}
            return typed
        unstressed = typed.filter(pl.all_horizontal(pl.col("problem", "celsius", "volts").is_null()))
        own = unstressed["spelling"].unique().sort()
        if shared := [spelling for spelling in own if identity(spelling, self._config) in self._field_models]:
            raise RefusedFile(
                f'the model "{shared[0]}" has service or sales records, and life data would count its units '
                "again. Give these data a name of their own, in the file's name or its model column."
            )
        if not all(map(model_key, spellings)):
            raise RefusedFile("its name has no letter or digit. Name it after the model.")
        return typed


def read_entry(data: bytes, entry: Entry, config: Config, today: date) -> Reading:
    return read_file(data, kind=entry.kind, path=entry.path, centre=entry.centre, config=config, today=today)
