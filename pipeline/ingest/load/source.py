"""Describe an archived file for the loader, and read it."""

from dataclasses import dataclass
from datetime import date
from pathlib import PurePosixPath

import polars as pl

from pipeline.common.spelling import tidy
from pipeline.config import Config
from pipeline.ingest import Reading, read_file
from pipeline.ingest.load.design_files import SYSTEM_MODEL, DesignFile
from pipeline.store.archive import Archive, Entry
from pipeline.store.memo import Landed


@dataclass(frozen=True)
class Rows:
    text: pl.DataFrame
    typed: pl.DataFrame
    landed: Landed


@dataclass(frozen=True)
class Source:
    file_id: int
    entry: Entry
    design: DesignFile | None
    path: str
    """The name that settings know it by."""
    inputs: str
    """A fingerprint of all that its reading depends on, except the day."""
    still_landed: Landed | None
    """An earlier run's reading, if it holds."""

    @property
    def has_rows(self) -> bool:
        return not self.entry.forgotten and not (self.design and self.design.form == SYSTEM_MODEL)

    def read(self, archive: Archive, config: Config, today: date) -> Rows:
        """Read the file. A life file without a model column gives its rows its own name."""
        entry, outputs = self.entry, self.design.outputs if self.design else None
        reading = read_file(
            archive.read(entry),
            kind=entry.kind,
            centre=entry.centre,
            path=self.path,
            config=config,
            today=today,
            outputs=outputs,
        )
        typed = reading.typed
        if entry.kind == "life":
            stem = pl.lit(tidy(PurePosixPath(entry.path).stem))
            typed = typed.with_columns(
                spelling=pl.when(reading.text["model"].is_null()).then(stem).otherwise("spelling")
            )
        return Rows(reading.text, typed, _landed(reading, typed, self.inputs, today))


def _landed(reading: Reading, typed: pl.DataFrame, inputs: str, today: date) -> Landed:
    sound = typed.lazy().filter(pl.col("problem").is_null())
    is_life = "survived" in typed.columns
    unstressed = (
        sound.filter(pl.col("celsius").is_null(), pl.col("volts").is_null()) if is_life else sound.head(0)
    )
    spellings, unstressed_spellings = (
        rows.select(pl.col("spelling").drop_nulls().unique().sort()).collect().to_series().to_list()
        for rows in (sound, unstressed)
    )
    return Landed(
        inputs=inputs,
        read_on=today,
        holds_until=reading.holds_until,
        rows=typed.height,
        life_unit=reading.life_unit,
        names_its_models=reading.text["model"].null_count() < typed.height,
        spellings=spellings,
        unstressed_spellings=unstressed_spellings,
        remarks=[
            *(("note", note, None) for note in reading.notes),
            *(("warning", warning, None) for warning in reading.warnings),
            *(("hint", hint.about, hint.setting) for hint in reading.hints),
        ],
    )
