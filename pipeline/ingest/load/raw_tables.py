"""Describe the tables into which files are loaded."""

from pipeline.common.fields import KINDS
from pipeline.ingest.columns import TEXT_COLUMNS, TYPED_COLUMNS
from pipeline.ingest.load.design_files import DESIGN_FILES
from pipeline.store.tables import CENTRE, FILE, FILE_ID, ROW_ID, Column, Table, count, flag, text

FILES = Table(
    "raw.files",
    "One row per archived file, in the order of loading.",
    (
        FILE_ID,
        FILE,
        text("kind", "The inbox's folder: `service`, `sales`, `life` or `design`."),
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
        f"One row per data row of a {kind} file, with its cells as text; NULL if there is no such column.",
        (ROW_ID, FILE_ID, FILE, *TEXT_COLUMNS[kind]),
        is_view=True,
    )
    for kind in KINDS
}
TYPED = {
    kind: Table(
        f"staging.{kind}",
        f"One row per row of raw.{kind}, typed, with what is wrong with it.",
        (ROW_ID, FILE_ID, *TYPED_COLUMNS[kind]),
        is_view=True,
    )
    for kind in KINDS
}
TABLES = (FILES, REMARKS, DESIGN_FILES, *RAW.values(), *TYPED.values())
