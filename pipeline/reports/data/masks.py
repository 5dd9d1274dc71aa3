"""Keep other models' names out of the few texts that a report quotes from the user's files."""

from collections.abc import Iterator

from pipeline.reports.data.facts import Row
from pipeline.reports.data.redaction import Censor
from pipeline.store.database import Connection

QUOTED = {
    "sources": ("file",),
    "warnings": ("file", "centre"),
    "record_flaws": ("centre",),
    "design_problems": ("file", "reason"),
}
"""The columns that hold such texts, by their query."""


class Masks:
    def __init__(self, db: Connection) -> None:
        self._db = db
        self._censor = Censor(db.execute("select model, spelling from clean.model_names").fetchall())

    def apply(self, name: str, row: Row) -> Row:
        """Return a row of the query `name` with its quoted texts masked."""
        quoted = (column for column in QUOTED[name] if row[column])
        return {**row, **{column: self._censor(row[column], [row["model"]]) for column in quoted}}

    def changes(self, name: str, query: str) -> Iterator[tuple[str, str]]:
        """Yield (model, text) for each text that is masked. Few texts name a model, so find those first."""
        for column in QUOTED[name]:
            texts = self._db.execute(f"select distinct {column} from ({query}) where {column} is not null")
            if naming := [text for (text,) in texts.fetchall() if self._censor(text, ()) != text]:
                pairs = f"select distinct model, {column} from ({query}) where {column} in ? order by all"
                for model, text in self._db.execute(pairs, [naming]).fetchall():
                    if (masked := self._censor(text, [model])) != text:
                        yield model, masked
