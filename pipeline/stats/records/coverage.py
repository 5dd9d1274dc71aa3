"""Work out the share of a fleet whose failures the records cover in each month."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipeline.stats.estimate import Floats
from pipeline.stats.records.fleet import Fleet
from pipeline.stats.records.gaps import Gap, is_covered

_BORROWED_CLAIMS = 5
_HALF_LIFE_DAYS = 365


@dataclass(frozen=True, eq=False)
class Log:
    """What the records of all models together show of the centres."""

    records: Floats
    """The centres' shares of all records."""
    gaps: tuple[Gap, ...] = ()


@dataclass(frozen=True, eq=False)
class Coverage:
    by_month: Floats
    """The share that is covered, for each month up to the cut-off's."""
    shares: Floats
    """Each centre's share of the fleet."""
    claims: float = 0
    """How many claims those shares rest on."""

    def log_odds_error(self, share: float) -> float:
        """Return the standard error of the log odds of a share of the fleet."""
        return math.sqrt(sum(1 / max(self.claims * side, 1) for side in (share, 1 - share)))

    @cached_property
    def error(self) -> float:
        """Return that error for the month that is most evenly split between covered and uncovered."""
        return self.log_odds_error(float(self.by_month[np.abs(self.by_month - 0.5).argmin()])) * bool(
            self.claims
        )


def coverage_of(fleet: Fleet, gaps: Sequence[Gap], usual_shares: Floats) -> Coverage:
    """Estimate the centres' shares from the claims, and add up those that cover each day.

    Shares drift, so claims count less the further they are from a gap's edge. The best covered day is taken
    as complete, since a centre that starts as another stops has most likely taken over its work.
    """
    if not gaps:
        return Coverage(np.ones(fleet.months), usual_shares)
    days, claims = np.arange(fleet.month_starts[0], fleet.cut_off + 1), fleet.claims
    own = [gap for gap in gaps if gap.centre is not None]
    covered, shares, worth = np.ones(days.size), usual_shares, 0.0
    if own:
        edges = np.array([[gap.first, gap.last] for gap in own]).ravel()
        distance = np.abs(claims.day[:, None] - edges).min(axis=1)
        weights = is_covered(gaps, claims.centre, claims.day) * 0.5 ** (distance / _HALF_LIFE_DAYS)
        totals = np.bincount(claims.centre, weights, shares.size).astype(float)
        when = (claims.day - days[0]).astype(np.int64)
        by_day = np.bincount(when, weights, days.size).astype(float)
        by_centre = np.array([is_covered(own, centre, days) for centre in range(shares.size)])
        prior = _BORROWED_CLAIMS * usual_shares
        shares = shares_of(totals, by_day, by_centre, prior)
        covered = shares @ by_centre
        # Only the claims of the best covered days compare all centres.
        best = weights[covered[when] >= 0.99 * covered.max()]
        worth = float(best.sum() ** 2 / max(best @ best, 1e-12)) + _BORROWED_CLAIMS
        covered /= max(covered.max(), 1e-9)
    covered *= is_covered([gap for gap in gaps if gap.centre is None], 0, days)
    month = fleet.month(days)
    return Coverage(np.bincount(month, covered) / np.bincount(month), shares, worth)


def shares_of(totals: Floats, by_period: Floats, covered: Floats, prior: Floats) -> Floats:
    """Estimate the centres' shares from their records' totals, given which [centre, period] is covered.

    Each centre is compared only with those that were open at the same time. `prior` adds the records of an
    imagined period that all of them covered.
    """
    shares = prior / prior.sum()
    for _ in range(30):
        chances = covered @ (by_period / np.maximum(shares @ covered, 1e-12))
        shares = (totals + prior) / (chances + prior.sum())
        shares /= shares.sum()
    return np.asarray(shares)
