"""Find the spans in which the records of all centres together stop, or nearly, and then resume."""

from dataclasses import replace

import numpy as np
from scipy.special import chdtrc, xlogy

from pipeline.stats.estimate import Floats
from pipeline.stats.records.gaps import Gap

_SHORTEST_WEEKS, _SIDE_WEEKS, _PLAIN_WEEKS = 4, 8, 104
_MOST_LEFT, _LEAST_GAIN, _MOST_OF_A_LENGTH = 0.25, 22, 20
_CATCH_UP_WEEKS, _YEAR_WEEKS = 4, 52


def find_outages(day: Floats) -> list[Gap]:
    """Scan runs of weeks for one with under a quarter of the records of its quieter side.

    A run is no outage if its records come in just after it, or if it is as quiet in another year.
    """
    if not day.size:
        return []
    counts = np.bincount(((day - day.min()) // 7).astype(np.int64))
    before = np.append(0.0, counts.cumsum())
    steps = np.diff(counts) ** 2 / np.maximum(counts[1:] + counts[:-1], 1)
    dispersion = max(1.0, steps.sum() / max(np.count_nonzero(counts[1:] + counts[:-1]), 1))
    runs = [
        run for weeks in range(_SHORTEST_WEEKS, counts.size - 1) for run in _runs(before, weeks, dispersion)
    ]
    gaps: list[Gap] = []
    for gain, first, end in sorted(runs, reverse=True):
        p_value = min(1.0, counts.size * float(chdtrc(1, gain)))
        gap = Gap(None, day.min() + 7 * first, day.min() + 7 * end - 1, p_value)
        if not any(map(gap.overlaps, gaps)):
            gaps.append(gap)
    return [_to_the_day(gap, day) for gap in gaps]


def _to_the_day(gap: Gap, day: Floats) -> Gap:
    """Move each end by up to a week, to where the records' rate most likely changes."""
    start, reach = gap.first - 7 * _SIDE_WEEKS, 7 * _SIDE_WEEKS
    size = int(gap.last + 1 - start) + reach
    counts = np.bincount(
        (day[(start <= day) & (day < start + size)] - start).astype(np.int64), minlength=size
    )
    usual = (counts.sum() - counts[reach:-reach].sum() + 1) / (2 * reach)
    left = max(counts[reach:-reach].mean(), 0.01 * usual)
    gains = (counts * np.log(left / usual) + usual - left).cumsum()
    first, last = (np.arange(edge - 8, edge + 7) for edge in (reach, size - reach))
    return replace(
        gap, first=start + first[gains[first].argmin()] + 1, last=start + last[gains[last].argmax()]
    )


def _runs(before: Floats, weeks: int, dispersion: float) -> list[tuple[float, int, int]]:
    """Return the gain in twice the log-likelihood, first week and end of each outage of that length."""

    def between(start: Floats, end: Floats) -> tuple[Floats, Floats]:
        low, high = (edge.clip(0, before.size - 1).astype(np.int64) for edge in (start, end))
        return before[high] - before[low], (high - low).astype(float)

    first, reach = np.arange(1.0, before.size - 1 - weeks), max(_SIDE_WEEKS, weeks)
    own = between(first, first + weeks)[0]
    sides, lengths = np.stack(
        [between(first - reach, first), between(first + weeks, first + weeks + reach)], 1
    )
    # The weeks beyond the log's ends count as empty, or its sparse beginning would pass for an outage.
    # Only years of silence need no records before them, as those may be strays from before the log began.
    rates = sides / reach
    side = np.where((own == 0) & (weeks >= _PLAIN_WEEKS), 1, rates.argmin(axis=0)), np.arange(first.size)
    is_low = own < _MOST_LEFT * weeks * rates[side]
    if not is_low.any():
        return []
    usual = rates[side]
    after, length = between(first + weeks, first + weeks + _CATCH_UP_WEEKS)
    is_low &= after - usual * length < (usual * weeks - own) / 2
    for shift in (-_YEAR_WEEKS, _YEAR_WEEKS) if 2 * weeks < _YEAR_WEEKS + 8 else ():
        then, length = between(first + shift, first + shift + weeks)
        around, span = between(first + shift - reach, first + shift + weeks + reach)
        is_low &= (length < weeks) | (then * (span - length) >= 0.5 * length * (around - then))
    is_low &= _gain(own, weeks, sides[side], reach) > _LEAST_GAIN * dispersion
    gains = _gain(own, weeks, sides.sum(axis=0), lengths.sum(axis=0)) / dispersion
    best = np.flatnonzero(is_low)[np.argsort(-gains[is_low], kind="stable")[:_MOST_OF_A_LENGTH]]
    return [(float(gains[index]), index + 1, index + 1 + weeks) for index in best.tolist()]


def _gain(own: Floats, weeks: int, others: Floats, other_weeks: Floats | int) -> Floats:
    """Return twice the log-likelihood ratio of two Poisson rates to one."""
    both = own + others
    apart = xlogy(own, own / weeks) + xlogy(others, others / other_weeks)
    return np.asarray(2 * (apart - xlogy(both, both / (weeks + other_weeks))))
