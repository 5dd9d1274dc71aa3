"""Find the spans for which a centre's records are missing, from the days of all centres' records.

No law of failure is needed: a centre is silent if the others logged more meanwhile than its share explains.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import betaln, chdtrc

from pipeline.stats.estimate import Counts, Floats

LATEST_LATE = 150
"""The longest silence, in days, of a centre that is called late and not stopped."""
FEWEST_DAYS = 20
"""Records on fewer days than this show nothing of how a log is kept."""

_NEIGHBOURS, _DAYS_BESIDE = 60, 120
_SHORTEST_DAYS = {"start": 30, "pause": 60, "end": 7}
_SUSPECT, _FURTHER_LEVEL = 0.15, 0.05
_JOINT_LENIENCE = 10
"""Lateness is common, and allowing for it needlessly does little harm."""


@dataclass(frozen=True)
class Gap:
    """The days from `first` to `last`, which a centre's records don't cover. An open end is infinite."""

    centre: int | None
    """The centre's number; None stands for all centres."""
    first: float
    last: float
    p_value: float | None = None
    """The chance of such a silence from complete records; None if a setting states the gap."""
    is_late: bool = False
    is_silence: bool = False
    """Whether it was found as one centre's silence, so that others may have done its work."""

    @property
    def kind(self) -> str:
        return "late_centre" if self.is_late else "centre_gap"

    def overlaps(self, other: "Gap") -> bool:
        """Tell whether the other gap takes in any of this one's days at this one's centre."""
        return other.centre in (None, self.centre) and self.first <= other.last and other.first <= self.last


class _Silence(NamedTuple):
    sort: str
    gap: Gap
    p_value: float


def is_covered(gaps: Sequence[Gap], centre: int | Counts, days: Floats) -> Floats:
    """Return 1 for each day that the centre's records cover, and else 0."""
    covered = np.ones(days.shape)
    for gap in gaps:
        covered[(gap.first <= days) & (days <= gap.last) & (gap.centre is None or centre == gap.centre)] = 0
    return covered


def side_by_side(day: Floats, centre: Counts) -> list[int]:
    """Return the centres that ran beside another for long, or for most of their time.

    Folders that only follow each other, such as those of months or years, are one log.
    """
    centres = np.unique(centre).tolist()
    first, last = (np.array([edge(day[centre == each]) for each in centres]) for edge in (np.min, np.max))
    shared = np.minimum.outer(last, last) - np.maximum.outer(first, first)
    np.fill_diagonal(shared, -1)
    is_beside = shared.max(axis=1) >= np.minimum(_DAYS_BESIDE, (last - first) / 2)
    return [each for each, holds in zip(centres, is_beside, strict=True) if holds]


def find_gaps(day: Floats, centre: Counts, cut_off: int, level: float = 0.002) -> list[Gap]:
    """Find the centres that joined, paused, stopped or are late.

    `level` is the accepted chance of a false finding of each sort. A centre counts once a day, since
    records come in batches.
    """
    own = {each: np.unique(day[centre == each]) for each in np.unique(centre).tolist()}
    if len(own) < 2 or sum(days.size for days in own.values()) < FEWEST_DAYS:
        return []
    everyone = np.sort(np.concatenate(list(own.values())))
    gaps, doubtful = [], []
    for each in side_by_side(day, centre):
        for sort, gap, p_value in _silences(each, own[each], everyone, cut_off):
            if p_value < level / (everyone.size if sort == "pause" else len(own)):
                gaps.append(gap)
            elif gap.is_late:
                doubtful.append((gap, p_value))
    # Centres that are each a little late may stand out only together, by Fisher's combination.
    others = len(own) - 1 - sum(gap.last == np.inf for gap in gaps)
    together = float(chdtrc(2 * max(others, 1), -2 * sum(math.log(p_value) for _, p_value in doubtful)))
    if together < (_FURTHER_LEVEL if any(gap.is_late for gap in gaps) else _JOINT_LENIENCE * level):
        gaps += [replace(gap, p_value=min(p, together)) for gap, p in doubtful if p < _SUSPECT]
    return gaps


def _silences(centre: int, own: Floats, everyone: Floats, cut_off: int) -> Iterator[_Silence]:
    """Yield each long silence, with its beta-geometric chance by the records before and after it."""
    edges = np.concatenate([[everyone[0] - 1], own, [cut_off + 1]])
    up_to, lengths = everyone.searchsorted(edges, "right"), np.diff(edges)
    others = everyone.searchsorted(edges[1:]) - up_to[:-1]
    sorts = {0: "start", own.size: "end"}
    for index in sorted({*sorts, *np.flatnonzero(lengths > _SHORTEST_DAYS["pause"]).tolist()}):
        if lengths[index] <= _SHORTEST_DAYS[sort := sorts.get(index, "pause")]:
            continue
        ends = np.clip([[index - _NEIGHBOURS, index], [index + 1, index + 1 + _NEIGHBOURS]], 1, own.size)
        count, records, days = np.diff([ends, up_to[ends], edges[ends]]).sum(axis=(1, 2))
        usual = records - count + 0.5
        p_value = math.exp(betaln(usual + others[index], count + 0.5) - betaln(usual, count + 0.5))
        # The records next to a gap fall short of its ends by the usual time between records.
        slack = round(days / max(count, 1))
        first = -np.inf if sort == "start" else float(edges[index] + slack)
        last = np.inf if sort == "end" else float(edges[index + 1] - slack)
        if max(first, edges[0]) < min(last, cut_off):
            is_late = sort == "end" and cut_off - first < LATEST_LATE
            yield _Silence(sort, Gap(centre, first, last, p_value, is_late, is_silence=True), p_value)
