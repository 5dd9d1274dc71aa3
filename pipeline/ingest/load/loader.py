"""Load the archive's files as text and typed. A file is read again only if it might now read otherwise."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import Any

import polars as pl

from pipeline.common.fields import KINDS, Kind
from pipeline.common.spelling import model_key
from pipeline.config import Config
from pipeline.errors import RefusedFile
from pipeline.ingest import NoPartsList
from pipeline.ingest.load.design_files import (
    DESIGN_FILES,
    OTHER,
    DesignFile,
    design_file_rows,
    sort_design_files,
)
from pipeline.ingest.load.names import identity
from pipeline.ingest.load.raw_tables import FILES, RAW, REMARKS, TYPED
from pipeline.ingest.load.row_store import RowStore
from pipeline.ingest.load.source import Source
from pipeline.store import database
from pipeline.store.archive import Archive, Entry
from pipeline.store.memo import Landed, Memo, Stamp, fingerprint


class Loader:
    """Loads files into a build. `memo` says what that holds already, and is kept up to date."""

    def __init__(
        self,
        db: database.Connection,
        config: Config,
        today: date,
        memo: Memo | None = None,
        *,
        reread: bool = False,
    ) -> None:
        self._db, self._config, self._today, self._memo = db, config, today, memo or Memo()
        self._landed: dict[int, Landed] = {}
        self._contents: set[tuple[Kind, str]] = set()
        self._field_models: set[str] = set()
        self.design_files: dict[int, DesignFile] = {}
        self._reread = reread
        self.files_read = 0

    def load(
        self, entries: Sequence[Entry], archive: Archive, progress: Callable[[int], None] = lambda _: None
    ) -> None:
        self.design_files = sort_design_files(entries, archive)
        # Life files go last, since field records decide whether one is refused.
        in_order = sorted(enumerate(entries, 1), key=lambda file: file[1].kind == "life")
        files = []
        with self._db.cursor() as cursor:
            self._rows = RowStore(cursor)
            for done, (file_id, entry) in enumerate(in_order, 1):
                progress(done)
                files.append(
                    entry.model_dump(include={"kind", "centre", "sha256"})
                    | {"file_id": file_id, "file": entry.path, "rows_read": 0, "needs_mending": False}
                    | {"first_seen": entry.first_seen.replace(tzinfo=None)}
                    | self._load_file(self._source(file_id, entry, archive), archive)
                )
            for file_id in self._memo.files.keys() - self._landed.keys():
                self._rows.delete(file_id)
            self._record(entries, files)
            self._rows.finish()

    def _source(self, file_id: int, entry: Entry, archive: Archive) -> Source:
        design = self.design_files.get(file_id)
        path = next(filter(self._config.file_tables, archive.names_now(entry)), entry.path)
        place = entry.kind, entry.centre, path
        inputs = fingerprint(
            entry.sha256, *place, design and design.outputs, self._config.read_by_reader(*place)
        )
        landed = None if self._reread else self._memo.files.get(file_id)
        return Source(
            file_id,
            entry,
            design,
            path,
            inputs,
            landed if landed and landed.holds(inputs, self._today) else None,
        )

    def _load_file(self, source: Source, archive: Archive) -> dict[str, Any]:
        file_id, entry, design = source.file_id, source.entry, source.design
        if not source.has_rows:
            return {"status": "forgotten" if entry.forgotten else "read"}
        # A replaced parts list does not count, so it neither is a copy nor has one.
        may_be_copy = not design or (design.is_latest and design.outputs is None)
        if may_be_copy and (entry.kind, entry.sha256) in self._contents:
            return {"status": "copy"}
        rows = None
        try:
            if landed := source.still_landed:
                archive.verify(entry)
            else:
                self.files_read += 1
                rows = source.read(archive, self._config, self._today)
                landed = rows.landed
            self._admit(entry, landed)
        except RefusedFile as error:
            needs_mending = entry.in_inbox or entry.was_read
            if design:
                is_update = any(
                    other.file == design.file and other is not design for other in self.design_files.values()
                )
                needs_mending = design.is_latest and (needs_mending or is_update)
                design.form = OTHER if isinstance(error, NoPartsList) else design.form
            return {"status": "refused", "reason": str(error), "needs_mending": needs_mending}
        if may_be_copy and landed.names_its_models:  # Else its name is data, and no copy is the same.
            self._contents.add((entry.kind, entry.sha256))
        if rows:
            if file_id in self._memo.files:
                self._rows.delete(file_id)
            self._rows.add(entry.kind, file_id, rows.text, rows.typed)
        self._landed[file_id] = landed
        return {"status": "read", "rows_read": landed.rows, "life_unit": landed.life_unit}

    def _admit(self, entry: Entry, landed: Landed) -> None:
        """Accept a file, unless it would mix unstressed life data with a model's field records."""
        if entry.kind in ("service", "sales"):
            self._field_models |= {identity(spelling, self._config) for spelling in landed.spellings}
        elif shared := [
            name for name in landed.unstressed_spellings if identity(name, self._config) in self._field_models
        ]:
            raise RefusedFile(
                f'the model "{shared[0]}" has service or sales records, and life data would count its units '
                "again. Give these data a name of their own, in the file's name or its model column."
            )
        elif entry.kind == "life" and not all(map(model_key, landed.spellings)):
            raise RefusedFile("its name has no letter or digit. Name it after the model.")
        entry.was_read = True

    def _record(self, entries: Sequence[Entry], files: list[dict[str, Any]]) -> None:
        database.write(self._db, FILES, pl.DataFrame(files, infer_schema_length=None))
        database.write(self._db, DESIGN_FILES, design_file_rows(self.design_files))
        remarks = [
            (file_id, entries[file_id - 1].path, *remark)
            for file_id, landed in self._landed.items()
            for remark in landed.remarks
        ]
        columns = [column.name for column in REMARKS.columns]
        database.write(
            self._db, REMARKS, pl.DataFrame(remarks, columns, orient="row", infer_schema_length=None)
        )
        self._memo.files = self._landed
        for kind in KINDS:
            own = [(i, f.inputs, f.read_on) for i, f in self._landed.items() if entries[i - 1].kind == kind]
            stamp = Stamp(inputs=fingerprint(own), contents=fingerprint(own))
            self._memo.tables |= {RAW[kind].name: stamp, TYPED[kind].name: stamp}
