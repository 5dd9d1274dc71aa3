"""Describe a model's flaws once, for the tables that list them and show their evidence."""

from datetime import date, timedelta

from pipeline.common.corrections import CORRECTIONS
from pipeline.results.helpers.record_models import EPOCH
from pipeline.stats.records.fit import Fit
from pipeline.stats.records.flaws import SEEN_BY, Flaw, flaws_of
from pipeline.stats.records.model import RecordModel
from pipeline.stats.records.terms import RETIREMENT
from pipeline.stats.sharing import once_each
from pipeline.store.tables import text

KIND = text("kind", ", ".join(f"`{kind}`" for kind in CORRECTIONS) + f" or `{RETIREMENT}`.")


@once_each
def described(found: RecordModel, level: float) -> tuple[list[Flaw], dict[str, Fit]]:
    """Return the flaws, and for each kind the fit without its correction."""
    listed = flaws_of(found, level)
    return listed, {
        kind: found.without([kind]).fit
        for kind in dict.fromkeys(flaw.kind for flaw in listed if flaw.kind in SEEN_BY)
    }


def date_of(day: float | None) -> date | None:
    return None if day is None else EPOCH + timedelta(day)
