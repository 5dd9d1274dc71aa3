"""Find the centres whose records thin out over their last weeks, as each is entered after a delay."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import chdtrc, xlogy

from pipeline.stats.estimate import Counts, Floats
from pipeline.stats.records.coverage import shares_of
from pipeline.stats.records.gaps import Gap, is_covered, side_by_side

_DELAY_WEEKS = (2, 4, 6, 9, 13, 18, 26)
_WEEKS, _USUAL_WEEKS = 78, 26
_EMPTIEST, _MOST_LEFT = 0.35, 0.7
_INCOMPLETE = 0.75
"""Records count as complete once this share of the longest delay has passed, as few are then missing."""
_PENALTY, _PENALTY_IF_LATE = 6.5, 2.5


def with_delays(gaps: Sequence[Gap], day: Floats, centre: Counts, cut_off: int) -> list[Gap]:
    """Give such centres a gap from the day on which their records stop being complete.

    For each length of delay, the centres that fall off most are tested against the rest, so at least one
    centre must be prompt.
    """
    stopped = [
        gap.centre for gap in gaps if gap.last == np.inf and not gap.is_late and gap.centre is not None
    ]
    is_recent = (day > cut_off - 7 * _WEEKS) & np.isin(
        centre, np.setdiff1d(side_by_side(day, centre), stopped)
    )
    centres, row = np.unique(centre[is_recent], return_inverse=True)
    if centres.size < 2:
        return list(gaps)
    week = ((cut_off - day[is_recent]) // 7).astype(np.int64)
    logged = np.bincount(row * _WEEKS + week, minlength=centres.size * _WEEKS).reshape(-1, _WEEKS)
    days = cut_off - np.arange(7.0 * _WEEKS)
    covered = np.array([is_covered(gaps, each, days) for each in centres.tolist()])
    late = {gap.centre: gap.first for gap in gaps if gap.is_late}
    ends = np.array([late.get(each, cut_off + 1) for each in centres.tolist()])

    plain = _weekly(covered)
    counts = np.where(plain > 0, logged, 0.0)
    expected, least = _divided(counts, plain)
    misfits = ((counts - expected) ** 2)[expected >= 1] / expected[expected >= 1]
    dispersion, best, found = max(1.0, misfits.sum() / max(misfits.size, 1)), 0.0, list(gaps)
    for weeks in _DELAY_WEEKS:
        ramp = _weekly(covered * np.clip((ends[:, None] - days - 0.5) / (7 * weeks), 0, 1))
        seen, usual = ((table * (plain - ramp)).sum(axis=1) + 0.01 for table in (counts, expected))
        ranks = (seen / usual).argsort().argsort()
        # Only a centre whose records reach the cut-off can show that the others fall off.
        most = ranks[ends > cut_off].max(initial=0)
        # A burst at one centre lowers the others' shares too, but not their own numbers.
        last = (plain - ramp) * (ramp < _EMPTIEST * plain)
        own = counts[:, weeks : weeks + _USUAL_WEEKS].sum(1) / plain[:, weeks : weeks + _USUAL_WEEKS].sum(
            1
        ).clip(1)
        seen, usual = (counts * last).sum(axis=1), own * (plain * last).sum(axis=1)
        for size in range(1, most + 1):
            is_slow = ranks < size
            if seen[is_slow].sum() > _MOST_LEFT * usual[is_slow].sum():
                continue
            gain = 2 * (_divided(counts, np.where(is_slow[:, None], ramp, plain))[1] - least) / dispersion
            choices = 2 * math.log(math.comb(centres.size, size))
            if (margin := gain - choices - (_PENALTY_IF_LATE if late else _PENALTY)) > best:
                best, p_value = margin, float(chdtrc(size, gain))
                starts = zip(
                    centres[is_slow].tolist(),
                    (ends[is_slow] - round(7 * weeks * _INCOMPLETE)).tolist(),
                    strict=True,
                )
                slow = [Gap(each, first, np.inf, p_value, is_late=True) for each, first in starts]
                found = slow + [gap for gap in gaps if not (gap.is_late and any(map(gap.overlaps, slow)))]
    return found


def _weekly(daily: Floats) -> Floats:
    return np.asarray(daily.reshape(-1, _WEEKS, 7).mean(axis=2))


def _divided(counts: Floats, covered: Floats) -> tuple[Floats, float]:
    """Divide each week's records among the centres, and return the multinomial log-likelihood too."""
    shares = shares_of(counts.sum(axis=1), counts.sum(axis=0), covered, np.full(len(counts), 0.01))
    chances = shares[:, None] * covered / np.maximum(shares @ covered, 1e-12)
    return chances * counts.sum(axis=0), float(xlogy(counts, chances).sum())
