"""Read a workbook's tables from the warehouse, for the given models only."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import polars as pl

from pipeline.reports.data.redaction import Censor
from pipeline.store.database import Connection

MOST_CELLS = 1_000_000
"""The most cells in a workbook: it takes seconds to write, fits a mail, and stays within Excel's rows."""
NEVADA_CHART = "nevada_chart"

_FIRST = ("models", "alarms", "verdict")
_LEFT_OUT = {"file_id", "row_id"}
_USERS_TEXT = {"file", "system_file", "sheet", "reason", "centre"}
_REJECTED = "clean.rejected_rows"
_REJECTED_COLUMNS = ("model", "file", "sheet", "line", "reason")
"""The columns shown of rejected rows. Cells, comments and unmapped columns may hold customers' names."""
_MODEL_FILTER = "model in (select unnest($models))"


@dataclass(frozen=True)
class Source:
    """The table and columns from which one sheet is filled."""

    name: str
    table: str
    about: str
    columns: Mapping[str, str]
    """Each column's description, by its name."""

    @property
    def select(self) -> str:
        columns = ", ".join(f'"{name}"' for name in self.columns)
        return f"select {columns} from {self.table}{' where is_open' if self.table == _REJECTED else ''}"

    @property
    def cells_a_row(self) -> int:
        return 2 if self.name == NEVADA_CHART else len(self.columns)


@dataclass(frozen=True)
class Extract:
    source: Source
    rows: pl.DataFrame
    total: int
    """The number of rows before any cut."""


class WorkbookTables:
    """A reader of every results table with a column `model`, the life tables and the rejected rows."""

    def __init__(self, db: Connection) -> None:
        self._db = db
        self._sources = _sources(db)

    def digest(self, models: Collection[str]) -> str:
        """Return a digest of all that `extracts` would give."""
        sums = [[self._sums[source.name].get(model) for model in sorted(models)] for source in self._sources]
        shown = (sorted(models), self._sources, sums, self._spellings)
        return hashlib.sha256(repr(shown).encode()).hexdigest()

    def extracts(self, models: Collection[str]) -> list[Extract]:
        """Return these models' rows of each table, leaving out the tables that have none."""
        counts = {
            source.name: [self._sums[source.name].get(model, (0, 0))[0] for model in sorted(models)]
            for source in self._sources
        }
        share = _fair_share([sum(counts[source.name]) * source.cells_a_row for source in self._sources])
        censor = Censor(self._spellings)
        return [
            Extract(
                source,
                self._rows(source, models, _rows_to_keep(own, share // source.cells_a_row), censor),
                total,
            )
            for source in self._sources
            if (total := sum(own := counts[source.name]))
        ]

    def _rows(self, source: Source, models: Collection[str], most: int, censor: Censor) -> pl.DataFrame:
        order = ", ".join(f'"{name}"' for name in dict.fromkeys(["model", *source.columns]))
        query = f"from ({source.select}) where {_MODEL_FILTER} order by {order} limit {most}"
        rows: pl.DataFrame = self._db.sql(query, params={"models": list(models)}).pl()
        for name in _USERS_TEXT.intersection(rows.columns):
            texts = rows[name].drop_nulls().unique()
            rows = rows.with_columns(rows[name].replace({text: censor(text, models) for text in texts}))
        return rows

    @cached_property
    def _sums(self) -> dict[str, dict[str, tuple[int, int]]]:
        """Return the number of rows and the sum of their hashes, by sheet and model."""
        sums = {}
        for source in self._sources:
            query = f"select model, count(*), sum(hash(t)) from ({source.select}) as t group by model"
            sums[source.name] = {model: (n, total) for model, n, total in self._db.execute(query).fetchall()}
        return sums

    @cached_property
    def _spellings(self) -> list[tuple[str | None, str]]:
        """Return a (model, spelling) pair for every known spelling of a model's name."""
        pairs = self._db.execute("select model, spelling from clean.model_names order by all").fetchall()
        named = {model for sums in self._sums.values() for model in sums if model}
        return pairs + [(model, model) for model in sorted(named)]


def _sources(db: Connection) -> list[Source]:
    described = db.execute(f"""
        select schema_name || '.' || table_name as name, tables.comment, column_name, columns.comment
        from duckdb_columns() as columns
        join duckdb_tables() as tables using (database_name, schema_name, table_name)
        where schema_name = 'results' or name in ('clean.life', 'clean.lab_life', '{_REJECTED}')
        order by column_index
    """)
    tables: dict[tuple[str, str], dict[str, str]] = defaultdict(dict)
    for table, about, column, meaning in described.fetchall():
        if column not in _LEFT_OUT:
            tables[table, about or ""][column] = meaning or ""
    sources = []
    for (table, about), columns in tables.items():
        source = Source(table.partition(".")[2], table, about, columns)
        if table == _REJECTED:
            about = "One row per row of these models that could not be used, and is not yet corrected."
            sources.append(replace(source, about=about, columns={c: columns[c] for c in _REJECTED_COLUMNS}))
        elif "model" in columns and table != "results.reports":
            sources.append(source)
        if table == "results.nevada":
            sources.append(replace(source, name=NEVADA_CHART))
    return sorted(sources, key=lambda s: (_FIRST.index(s.name) if s.name in _FIRST else len(_FIRST), s.name))


def _fair_share(sizes: Sequence[int]) -> int:
    """Return the most cells that a sheet may have, if small sheets leave their unused share to large ones."""
    left = MOST_CELLS
    for index, size in enumerate(sorted(sizes)):
        if size > (share := left // (len(sizes) - index)):
            return share
        left -= size
    return MOST_CELLS


def _rows_to_keep(counts: Sequence[int], most: int) -> int:
    """Return how many rows to keep, cutting between models since half a curve could pass for the whole."""
    kept = 0
    for count in counts:
        if kept + count > most:
            return kept or most
        kept += count
    return kept
