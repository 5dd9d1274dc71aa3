"""Review the terms that the search chose, for what only all months or the terms' pattern can show."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from pipeline.stats.records.fit import fit_terms
from pipeline.stats.records.search import HAND_OVER_PENALTY, Candidate, Choice
from pipeline.stats.records.tally import Tally

_LONGEST_BATCH = 18
_RISE_PENALTY = 5
_CLEAR, _CLOSING_DAYS = 0.001, 21
"""Centres that clearly fell silent at different times are late, and have not closed."""
_FEWEST_UNSOLD, _LEAST_UNSOLD = 10, 0.03


def reviewed(tally: Tally, choice: Choice) -> Choice:
    hand_over = _handed_over(tally, choice.best)
    unsold = np.count_nonzero(tally.is_unsold(choice.best.terms))
    sales_gap = bool(unsold >= max(_FEWEST_UNSOLD, _LEAST_UNSOLD * tally.cohort.size))

    def amended(candidate: Candidate) -> Candidate:
        terms = candidate.terms.but(hand_over=tuple(sorted({*candidate.terms.hand_over, *hand_over})))
        return candidate._replace(terms=terms.but(changes=_lasting_changes(candidate), sales_gap=sales_gap))

    return replace(choice, best=amended(choice.best), rivals=tuple(map(amended, choice.rivals)))


def _lasting_changes(candidate: Candidate) -> tuple[int, ...]:
    """Leave out a change for the worse that is soon undone. That is a batch, and gets a cohort alarm."""
    changes, passing = candidate.terms.changes, set()
    for start, end in pairwise(changes):
        rise, fall = (candidate.start[f"change {month}"] for month in (start, end))
        if end - start <= _LONGEST_BATCH and 0 < -fall / 2 < rise < -2 * fall:
            passing |= {start, end}
    return tuple(month for month in changes if month not in passing)


def _handed_over(tally: Tally, best: Candidate) -> tuple[str, ...]:
    """Return the kinds of gap across which the totals go on as if no centre were silent.

    A true rise could make up for the missing records, but hardly month by month and to the same amount.
    """
    terms, months = best.terms, tally.fleet.months
    for kind in ("centre_gap", "late_centre"):
        if kind in terms.hand_over or not tally.may_hand_over(kind):
            continue
        starts = [gap.first for gap in tally.log.gaps if gap.is_late and (gap.p_value or 0) < _CLEAR]
        if kind == "late_centre" and starts and np.ptp(starts) > _CLOSING_DAYS:
            continue
        handed = terms.but(hand_over=(*terms.hand_over, kind))
        silent, taken = (fit_terms(tally, each, months, best.start).loglik for each in (terms, handed))
        if 2 * (taken - silent) > HAND_OVER_PENALTY:
            rises = (terms.but(rise=first) for first in range(tally.held_out_from, months))
            risen = max(fit_terms(tally, each, months, best.start).loglik for each in rises)
            if 2 * (risen - taken) < _RISE_PENALTY:
                terms = handed
    return terms.hand_over
