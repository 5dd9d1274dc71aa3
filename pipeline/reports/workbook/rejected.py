"""Write a workbook of each centre's rejected rows, for the centre to correct."""

from collections import Counter
from pathlib import Path
from typing import Any, get_args

from pipeline.common.fields import Kind
from pipeline.common.filenames import short_hash, slug
from pipeline.reports.workbook.xlsx import Sheet, xlsx
from pipeline.store.atomic import write_if_changed
from pipeline.store.database import Connection

MOST_ROWS = 50_000
"""The most rows in a workbook. More mean a wrong setting, not work for a centre, and take minutes."""


def write_rejected_workbooks(db: Connection, folder: Path) -> list[Path]:
    """Write a workbook for each centre with rows to correct: mapped columns only, so no customer's name."""
    senders = db.execute("select distinct kind, centre from clean.rejected_rows where is_open order by all")
    names = {(kind, centre): slug(f"{kind} {centre}") for kind, centre in senders.fetchall()}
    uses = Counter(name.casefold() for name in names.values())
    paths = []
    for (kind, centre), name in names.items():
        path = folder / (
            f"{name}.xlsx" if uses[name.casefold()] == 1 else f"{name}-{short_hash(centre)}.xlsx"
        )
        rows = db.execute(
            f"""
            select rejected.file, rejected.sheet, rejected.line, reason,
                cells.* exclude (row_id, file_id, file, sheet, line, extra)
            from clean.rejected_rows as rejected
            -- A row whose cells have shifted names no model, and any of them may be a customer's name.
            left join raw.{kind} as cells on cells.row_id = rejected.row_id and rejected.model is not null
            where is_open and kind = ? and centre = ?
            order by rejected.file_id desc, rejected.row_id
            limit {MOST_ROWS + 1}
            """,
            [kind, centre],
        )
        data = _workbook([column[0] for column in rows.description], rows.fetchall())
        write_if_changed(path, data)
        paths.append(path)
    for stale in set(folder.glob("*.xlsx")) - set(paths):
        if stale.name.startswith(get_args(Kind)):
            stale.unlink()
    return paths


def _workbook(headings: list[str], rows: list[tuple[Any, ...]]) -> bytes:
    filled = [i for i in range(len(headings)) if any(row[i] is not None for row in rows)]
    cells = [[row[i] for i in filled] for row in rows[:MOST_ROWS]]
    warning = "There are more; clean.rejected_rows has them all." if len(rows) > MOST_ROWS else None
    return xlsx([Sheet("Rejected rows", [headings[i] for i in filled], cells, warning)])
