"""Choose the terms: add or drop one at a time while the gain in likelihood beats a penalty."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pipeline.stats.records import screens
from pipeline.stats.records.candidates import candidates
from pipeline.stats.records.fit import Fit, fit_terms
from pipeline.stats.records.tally import Tally
from pipeline.stats.records.terms import Terms

LEAST_GAIN_A_CLAIM = 0.003
"""A term must also move the claims by some 5%, or a large fleet would get one for any slight misfit."""
HAND_OVER_PENALTY = 6

_PENALTIES = {
    "silence": 11,
    "rush": 14,
    "shelf": 11,
    "weak": 16,
    "spread": 11,
    "changes": 16,
    "season": 31,
    "by_module": 8,
    "late_start": 20,
    "step": 18,
    "hand_over": HAND_OVER_PENALTY,
}
_RARE = ("weak", "changes", "step")
_OTHER_AGE_PENALTY, _MODULE_PENALTY = 7, 2.5
_USUAL_SILENCE_PENALTY = 0.5
"""The penalty of a silence like that of the home's other fleets."""
_MOST_RIVALS, _MOST_ROUNDS = 5, 25
_RIVAL_REACH = 3.84
_SHORTEST_SHELF, _LONGEST_SHELF = 0.7, 12
"""Fewer months on the shelf would only explain a slow first month, and more would stand for missing sales."""


class Candidate(NamedTuple):
    terms: Terms
    start: dict[str, float]
    """The values at which a fit of these terms starts."""
    deficit: float = 0
    """How far it is behind the chosen terms, in twice the log-likelihood."""


@dataclass(frozen=True, eq=False)
class Choice:
    best: Candidate
    rivals: tuple[Candidate, ...]
    """Other terms that explain the records about as well."""
    gains: dict[object, float]
    """Twice the log-likelihood that is lost by dropping each term, by its name or (name, element)."""


def choose_terms(tally: Tally) -> Choice:
    """Search without the latest months, so that a true rise is not explained away."""
    return _Search(tally).run()


def stated_terms(tally: Tally) -> Terms:
    """Return the terms that settings or the serials' own dates impose."""
    fleet, stated = tally.fleet, tally.fleet.stated
    share = stated.after_warranty_share
    has_silence = share is not None and share < 1
    changes = []
    if stated.design_change is not None:
        changes = [round(float(fleet.place(stated.design_change)))]
    sold = np.flatnonzero(tally.shipments)
    return Terms(
        silence=(stated.warranty_months,) * has_silence,
        shelf=tally.is_shelved,
        changes=tuple(month for month in changes if sold.size and sold[0] < month <= sold[-1]),
        season=bool(stated.season_factors),
    )


class _Search:
    def __init__(self, tally: Tally) -> None:
        self.tally, self.stated, self.imposed = tally, tally.fleet.stated, stated_terms(tally)
        self.before = tally.held_out_from
        self.claims = float(tally.cells.before(self.before).claims.sum())
        self.fits = {self.imposed: fit_terms(tally, self.imposed, self.before)}
        self.dispersions = {"cohort": np.inf, "month": np.inf}
        self._measure(self.fits[self.imposed])

    def run(self) -> Choice:
        expanded: set[Terms] = set()
        for _ in range(_MOST_ROUNDS):
            best = max(self.fits, key=self._score)
            simpler = [self._fit(terms, best).terms for _, terms in self._drops(best)]
            # A silence that is behind on its own may lead with one more term.
            silent = max((terms for terms in self.fits if terms.silence), key=self._score, default=best)
            waiting = (each for each in (best, *simpler, silent) if each not in expanded)
            if (terms := next(waiting, None)) is None:
                break
            expanded.add(terms)
            for richer in candidates(self.fits[terms], self._is_worth):
                self._fit(richer, terms)
        best = max(self.fits, key=self._score)
        height = self.fits[best].loglik
        gains = {term: 2 * (height - self._fit(terms, best).loglik) for term, terms in self._drops(best)}
        deficits = {
            terms: self._score(best, 0.5) - self._score(terms, 0.5) for terms in self.fits if terms != best
        }
        rivals = [
            Candidate(
                terms,
                self.fits[terms].values,
                _RIVAL_REACH if self._is_far_fetched(terms, best) else max(0.0, deficits[terms]),
            )
            for terms in sorted(deficits, key=deficits.__getitem__)[:_MOST_RIVALS]
            if deficits[terms] < _RIVAL_REACH
        ]
        return Choice(Candidate(best, self.fits[best].values), tuple(rivals), gains)

    def _is_far_fetched(self, rival: Terms, best: Terms) -> bool:
        """Tell whether a rival adds a rare kind of term. Only its estimate counts then, not its limits."""
        return any(getattr(rival, name) and not getattr(best, name) for name in _RARE)

    def _fit(self, terms: Terms, near: Terms) -> Fit:
        if terms not in self.fits:
            start = self.fits[near].values
            if (terms.by_module, terms.weak) != (near.by_module, near.weak):
                kept = () if terms.by_module != near.by_module else range(self.tally.causes)
                same = {str(law) for law in kept if (law in terms.weak) == (law in near.weak)}
                is_law = ("level", "shape", "weak", "random")
                start = {k: v for k, v in start.items() if not k.startswith(is_law) or k.split()[-1] in same}
            self.fits[terms] = fit_terms(self.tally, terms, self.before, start)
            self._measure(self.fits[terms])
        return self.fits[terms]

    def _measure(self, fit: Fit) -> None:
        for name, margin in (("cohort", fit.by_cohort), ("month", fit.by_month)):
            if self.dispersions[name] > 1:
                self.dispersions[name] = min(self.dispersions[name], screens.dispersion(margin))

    def _score(self, terms: Terms, weight: float = 1) -> float:
        """Return twice the log-likelihood, less that part of the penalties."""
        shelf = math.exp(self.fits[terms].values.get("shelf", 0))
        if not self.imposed.shelf and not _SHORTEST_SHELF < shelf < _LONGEST_SHELF:
            return -np.inf
        penalty = sum(self._penalty(name) * _size(getattr(terms, name)) for name in _PENALTIES)
        penalty += _OTHER_AGE_PENALTY * len({*terms.silence} - {self.stated.warranty_months})
        if self.stated.usual_share and self.stated.warranty_months in terms.silence:
            penalty -= self._penalty("silence") - _USUAL_SILENCE_PENALTY
        return 2 * self.fits[terms].loglik - weight * penalty

    def _penalty(self, name: str) -> float:
        penalty = _PENALTIES[name] + _MODULE_PENALTY * (name == "by_module") * self.tally.causes
        dispersion = self.tally.batch_size
        if name in ("changes", "shelf"):
            dispersion = max(dispersion, self.dispersions["cohort"])
        elif name in ("season", "step", "hand_over"):
            dispersion = max(dispersion, self.dispersions["month"])
        return max(penalty * dispersion, LEAST_GAIN_A_CLAIM * self.claims * (name != "hand_over"))

    def _drops(self, terms: Terms) -> Iterator[tuple[object, Terms]]:
        """Yield each term that is not imposed, with the terms that are left without it."""
        for name in _PENALTIES:
            value, imposed = getattr(terms, name), getattr(self.imposed, name)
            if value == imposed:
                continue
            if isinstance(value, tuple):
                for each in value:
                    yield (name, each), terms.but(**{name: tuple(x for x in value if x != each)})
            elif name == "by_module":
                yield name, terms.but(by_module=False, weak=(0,) if terms.weak else ())
            else:
                yield name, terms.but(**{name: imposed})

    def _is_worth(self, statistic: float, name: str) -> bool:
        return statistic > self._penalty(name) / 2


def _size(term: object) -> int:
    return len(term) if isinstance(term, tuple) else int(bool(term))
