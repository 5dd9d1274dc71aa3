"""Guess the kind of a file that lies in no folder of the inbox."""

from datetime import date

from pipeline.common.fields import KINDS, Kind
from pipeline.config import Config
from pipeline.ingest.context import Context
from pipeline.ingest.formats import read_grids
from pipeline.ingest.tables.find import NoTable, find_tables


def guess_kind(data: bytes, *, path: str, centre: str, config: Config) -> Kind:
    """Return the kind with most headings, so that a log that lacks a column is not taken for sales."""

    def fit(kind: Kind) -> tuple[int, bool]:
        context = Context(kind, path, centre, config, date.today())
        fits = [(0, False)]
        try:
            for grid in read_grids(data, context):
                if isinstance(found := find_tables(grid, context), NoTable):
                    fits.append((found.known_headings, False))
                else:
                    fits.append((len(found[0].layout.columns), True))
        except Exception:  # Reading the file says what is wrong with it.
            return 1, False
        return max(fits)

    return max(KINDS, key=fit)
