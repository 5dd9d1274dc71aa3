"""Decide what each file in `inbox/design` is, and which of its versions counts."""

import posixpath
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath

from pipeline.common.spelling import model_key, tidy
from pipeline.store.archive import Archive, Entry, is_system_model
from pipeline.store.tables import FILE, FILE_ID, Column, Table, count, flag, text

PARTS_LIST, SIMULATOR_TABLE, SYSTEM_MODEL, OTHER = "parts list", "simulator table", "system model", "other"

DESIGN_FILES = Table(
    "raw.design_files",
    "One row per archived file of `inbox/design` that is not forgotten.",
    (
        FILE_ID,
        FILE,
        text("form", "`parts list`, `simulator table`, `system model`, or `other` for a table that is none."),
        flag("is_latest", "No later version under the same name replaces it."),
        text("spelling", "The model of a system model or a simulator table; NULL if it can't be told."),
        count("simulator_id", "The `file_id` of the simulator table that a system model names."),
        Column("content", "A system model's bytes.", "BLOB"),
    ),
)


@dataclass
class DesignFile:
    file_id: int
    file: str
    form: str
    is_latest: bool
    spelling: str | None = None
    simulator_id: int | None = None
    content: bytes | None = None
    outputs: tuple[str, ...] | None = None
    """The columns of a simulator's table to which system models give limits."""


def sort_design_files(entries: Sequence[Entry], archive: Archive) -> dict[int, DesignFile]:
    """Classify the design files that are not forgotten, and return them by `file_id`."""
    own = {i: entry for i, entry in enumerate(entries, 1) if entry.kind == "design" and not entry.forgotten}
    latest = {entry.path: file_id for file_id, entry in own.items()}
    files = {
        i: DesignFile(i, e.path, SYSTEM_MODEL if is_system_model(e.path) else PARTS_LIST, latest[e.path] == i)
        for i, e in own.items()
    }
    for file in files.values():
        if file.form == SYSTEM_MODEL and file.is_latest:
            _open(file, archive.read(own[file.file_id]), list(files.values()))
    return files


def _open(file: DesignFile, content: bytes, files: Sequence[DesignFile]) -> None:
    """Read a system model's content and model, and link it to its simulator's table.

    A broken file's stem is not trusted for its model, since its `model` may be what is broken.
    """
    from pipeline.design.system_model import MOST_BYTES, parse_system_model, tables_of

    file.content = content[: MOST_BYTES + 1]
    parsed = parse_system_model(file.content, PurePosixPath(file.file).stem)
    tables = tables_of(file.content)
    if (parsed.system or tables.get("model") == parsed.model) and model_key(parsed.model):
        file.spelling = tidy(parsed.model)
    tolerances = tables.get("tolerances")
    if not isinstance(tolerances, dict) or not isinstance(name := tolerances.get("file"), str):
        return
    path = posixpath.normpath(posixpath.join(posixpath.dirname(file.file), name.replace("\\", "/")))
    outputs = tolerances.get("outputs")
    for table in files:
        if table.form != SYSTEM_MODEL and table.file.casefold() == path.casefold():
            table.form, table.spelling = SIMULATOR_TABLE, table.spelling or file.spelling
            table.outputs = (*(table.outputs or ()), *(outputs if isinstance(outputs, dict) else ()))
            if table.is_latest:
                file.simulator_id = table.file_id
