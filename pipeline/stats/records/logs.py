"""Settle which gaps in the centres' records apply to the whole home, and which to one model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.stats.estimate import Counts, Floats
from pipeline.stats.records.coverage import Log, coverage_of
from pipeline.stats.records.delays import with_delays
from pipeline.stats.records.fleet import Fleet
from pipeline.stats.records.gaps import FEWEST_DAYS, Gap, find_gaps, is_covered
from pipeline.stats.records.outages import find_outages

_OWN_LEVEL = 1e-4
_LEAST_LATELY, _LEAST_IN_ALL, _LEAST_SHARE = 0.03, 0.01, 0.005
_TELLING = 5
"""A number of claims that hardly fails to come by chance."""
_MARKET_DAYS = 270


@dataclass(frozen=True)
class Span:
    """What settings state of the days that a centre's records cover."""

    first: int | None = None
    last: int | None = None
    late_days: int | None = None

    def gaps(self, centre: int | None, cut_off: int) -> list[Gap]:
        before = [] if self.first is None else [Gap(centre, -np.inf, self.first - 1)]
        after = [] if self.last is None else [Gap(centre, self.last + 1, np.inf)]
        late = [Gap(centre, cut_off + 1 - self.late_days, np.inf, is_late=True)] if self.late_days else []
        return [gap for gap in before + after + late if gap.first <= cut_off]

    def settles(self, gap: Gap) -> bool:
        if gap.last == np.inf:
            return self.last is not None or self.late_days is not None
        return gap.first == -np.inf and self.first is not None


@dataclass(frozen=True, eq=False)
class Centres:
    """The gaps that the records of all models together show, and the spans that settings state."""

    log: Log
    spans: Mapping[int, Span]
    first_record: float
    """The day of the home's first visit; minus infinity if the visits are too few to tell its start."""

    @classmethod
    def of(cls, day: Floats, centre: Counts, cut_off: int, spans: Mapping[int, Span]) -> "Centres":
        """Search all visits of any kind. The centres are numbered from 0."""
        found, first = [], -np.inf
        if np.unique(day).size >= FEWEST_DAYS:
            found = with_delays(find_gaps(day, centre, cut_off), day, centre, cut_off) + find_outages(day)
            first = day.min()
        stated = [gap for each, span in spans.items() for gap in span.gaps(each, cut_off)]
        records = np.bincount(centre, minlength=1) + 1e-9
        log = Log(records / records.sum(), (*stated, *_unsettled(found, spans)))
        return cls(log, spans, float(first))

    def log_of(self, fleet: Fleet, more: Sequence[Gap] = ()) -> Log:
        """Return the gaps that matter to a model: the home's, and those that only its own claims show."""
        claims, stated = fleet.claims, fleet.stated
        gaps = [*self.log.gaps, *more]
        own = _unsettled(find_gaps(claims.day, claims.centre, fleet.cut_off, _OWN_LEVEL), self.spans)
        gaps += [gap for gap in own if not any(map(gap.overlaps, gaps))]
        if stated.late_days is not None:
            gaps = [gap for gap in gaps if not gap.is_late or gap.p_value is None]
            gaps += Span(late_days=stated.late_days).gaps(None, fleet.cut_off)
        first = max(fleet.first_sale, stated.log_start or -np.inf)
        if not (gaps := [gap for gap in gaps if gap.last >= first and not self._is_new_market(fleet, gap)]):
            return Log(self.log.records)
        # A centre that hardly serves the model, or had closed before its time, leaves nothing uncovered.
        shares, records = coverage_of(fleet, gaps, self.log.records).shares, self.log.records.copy()
        days = np.arange(first, fleet.cut_off + 1.0)
        for centre in {gap.centre for gap in gaps if gap.centre is not None}:
            usual = records[centre] * is_covered(gaps, centre, claims.day).sum()
            is_idle = shares[centre] < _LEAST_SHARE or (usual >= _TELLING and centre not in claims.centre)
            if is_idle or not is_covered(gaps, centre, days).any():
                gaps, records[centre] = [gap for gap in gaps if gap.centre != centre], 1e-12
        kinds = ([gap for gap in gaps if gap.is_late == is_late] for is_late in (True, False))
        kept = (alike for alike in kinds if _matters(fleet, coverage_of(fleet, alike, records).by_month))
        return Log(records / records.sum(), tuple(gap for alike in kept for gap in alike))

    @staticmethod
    def _is_new_market(fleet: Fleet, gap: Gap) -> bool:
        """Tell whether a centre that joined serves only units that were sold from about then on."""
        if not (gap.is_silence and gap.first == -np.inf):
            return False
        claims = fleet.claims
        is_since, is_own = claims.day > gap.last, claims.centre == gap.centre
        is_older = is_since & (claims.in_service < gap.last - _MARKET_DAYS)
        usual = is_older.sum() * is_own.sum() / max(is_since.sum(), 1)
        return bool(usual >= _TELLING and (is_own & is_older).sum() < usual / 5)


def _matters(fleet: Fleet, covered: Floats) -> bool:
    """Tell whether gaps take enough from the latest months, or from all the time in service."""
    sold = np.bincount(fleet.month(fleet.in_service), fleet.units, fleet.months).cumsum() + 1e-9
    return bool(1 - covered[-3:].min() > _LEAST_LATELY or 1 - covered @ sold / sold.sum() > _LEAST_IN_ALL)


def _unsettled(gaps: Sequence[Gap], spans: Mapping[int, Span]) -> list[Gap]:
    return [gap for gap in gaps if gap.centre is None or not spans.get(gap.centre, Span()).settles(gap)]
