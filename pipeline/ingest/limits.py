"""Limit the size of a file. Every limit is far above real use."""

from pipeline.errors import RefusedFile

MAX_FILE_BYTES = 2**30
MAX_UNPACKED_BYTES = 2**31
MAX_LINES = 50_000_000
MAX_CELLS = 200_000_000
MAX_SHEET_CELLS = 50_000_000
MAX_COLUMNS = 1_000
MAX_CELL_LENGTH = 100_000
MAX_TABLES = 1_000
MAX_UNPACKING_MEMORY = 6 * 2**30
MAX_TITLE_ROWS = 100
MAX_LEADING_LINES = 10_000
"""The most lines above the headings, blank ones included."""


def enforce(found: int, limit: int, what: str, advice: str = "Split it into smaller files.") -> None:
    if found > limit:
        raise RefusedFile(f"it has {found:,} {what}; the limit is {limit:,}. {advice}")
