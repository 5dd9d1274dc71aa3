"""Choose the terms: add or drop one at a time while the gain in likelihood beats a penalty."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pipeline.stats.records import screens
from pipeline.stats.records.fit import Fit, fit_terms
from pipeline.stats.records.tally import Tally, may_be_handed_over
from pipeline.stats.records.terms import RUSH_MONTHS, Terms

FEWEST_CLAIMS = 15
"""With fewer claims than this, no term is sought."""
SHORTEST_GENERATION = 3
LEAST_GAIN_A_CLAIM = 0.003
"""A term must also move the claims by some 5%, or a large fleet would get one for any slight misfit."""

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
    "hand_over": 6,
}
_OTHER_AGE_PENALTY, _MODULE_PENALTY = 7, 2.5
_USUAL_WARRANTIES = (6, 12, 18, 24, 36, 48, 60)
_MOST_CHANGES, _MOST_RIVALS, _MOST_ROUNDS = 3, 5, 25
_RIVAL_REACH = 3.84
_SHORTEST_LOG_SHELF = math.log(0.7)
"""A shorter time on the shelf, in months, would only explain a first month of sales that was slow."""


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
        silence=stated.warranty_months if has_silence else None,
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
            if (terms := next((each for each in (best, *simpler) if each not in expanded), None)) is None:
                break
            expanded.add(terms)
            for richer in self._additions(self.fits[terms]):
                self._fit(richer, terms)
        best = max(self.fits, key=self._score)
        height = self.fits[best].loglik
        gains = {term: 2 * (height - self._fit(terms, best).loglik) for term, terms in self._drops(best)}
        deficits = {
            terms: self._score(best, 0.5) - self._score(terms, 0.5) for terms in self.fits if terms != best
        }
        rivals = [
            Candidate(terms, self.fits[terms].values, max(0.0, deficits[terms]))
            for terms in sorted(deficits, key=deficits.__getitem__)[:_MOST_RIVALS]
            if deficits[terms] < _RIVAL_REACH
        ]
        return Choice(Candidate(best, self.fits[best].values), tuple(rivals), gains)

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
        if not self.imposed.shelf and self.fits[terms].values.get("shelf", 0) < _SHORTEST_LOG_SHELF:
            return -np.inf
        penalty = sum(self._penalty(name) * _size(getattr(terms, name)) for name in _PENALTIES)
        penalty += _OTHER_AGE_PENALTY * (terms.silence not in (None, self.stated.warranty_months))
        return 2 * self.fits[terms].loglik - weight * penalty

    def _penalty(self, name: str) -> float:
        penalty = _PENALTIES[name] + _MODULE_PENALTY * (name == "by_module") * self.tally.causes
        dispersion = self.tally.batch_size
        if name in ("changes", "shelf"):
            dispersion = max(dispersion, self.dispersions["cohort"])
        elif name in ("season", "hand_over"):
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

    def _additions(self, fit: Fit) -> Iterator[Terms]:
        """Yield the terms with one more that is allowed, and that a score test finds worth fitting."""
        terms, stated = fit.terms, self.stated
        if any(map(may_be_handed_over, self.tally.log.gaps)):
            yield terms.but(hand_over=True)
        if self.claims < FEWEST_CLAIMS * self.tally.batch_size:
            return
        if stated.log_start is None and self._is_start_late(fit):
            yield terms.but(late_start=True)
        is_quantity = self.tally.fleet.claims.by_serial.mean() < 0.1
        if is_quantity and stated.shelf_months is None:
            yield terms.but(shelf=True)
        is_open = not terms.season and np.count_nonzero(fit.by_month[0]) > 12
        if is_open and screens.season(fit) > 0.7 * _PENALTIES["season"]:
            yield terms.but(season=True)
        if stated.design_change is None:
            yield from self._changes(fit)
        yield from self._at_warranty_end(fit)
        yield from self._laws(fit)

    def _is_worth(self, statistic: float, name: str) -> bool:
        return statistic > self._penalty(name) / 2

    def _is_start_late(self, fit: Fit) -> bool:
        first = self.tally.fleet.place(self.tally.first_record)
        missed = fit.by_month[1][0] @ np.clip(first - np.arange(self.tally.fleet.months), 0, 1)
        return bool(first < self.before) and self._is_worth(4 * missed, "late_start")

    def _at_warranty_end(self, fit: Fit) -> Iterator[Terms]:
        terms, stated, warranty = fit.terms, self.stated, self.stated.warranty_months
        ages = np.arange(fit.by_age[0].size)[:, None]
        is_known = stated.after_warranty_share is not None or stated.reporting_window_months
        if not (terms.silence or is_known):
            edges = np.array([warranty, *_USUAL_WARRANTIES])
            drops = -screens.each_alone(fit, fit.by_age, ages >= edges)
            for index in sorted({0, int(drops.argmax())}):
                if self._is_worth(drops[index], "silence"):
                    yield terms.but(silence=int(edges[index]))
        if RUSH_MONTHS < warranty < self.before:
            (peak,) = screens.each_alone(
                fit, fit.by_age, (warranty - RUSH_MONTHS <= ages) & (ages < warranty)
            )
            if self._is_worth(peak, "rush"):
                yield terms.but(rush=True)

    def _laws(self, fit: Fit) -> Iterator[Terms]:
        terms, causes = fit.terms, self.tally.causes
        if causes > 1 and not terms.by_module and self._is_worth(screens.modules(fit), "by_module"):
            yield terms.but(by_module=True, weak=(), spread=False)
        for law in range(causes if terms.by_module else 1):
            if law not in terms.weak and self._is_worth(screens.bend(fit, law) - 2, "weak"):
                yield terms.but(weak=tuple(sorted({*terms.weak, law})), spread=False)
        if not (terms.by_module or terms.weak) and self._is_worth(screens.bend(fit), "spread"):
            yield terms.but(spread=True)

    def _changes(self, fit: Fit) -> Iterator[Terms]:
        """Yield each change moved by a month, and a further one at the months that a scan favours."""
        terms, sold = fit.terms, np.flatnonzero(fit.by_cohort[1][0] > 1e-6)
        months = sold[SHORTEST_GENERATION : sold.size + 1 - SHORTEST_GENERATION]

        def free(others: list[int]) -> list[int]:
            return [
                m for m in months.tolist() if all(abs(m - other) >= SHORTEST_GENERATION for other in others)
            ]

        for month in terms.changes:
            others = [other for other in terms.changes if other != month]
            for moved in sorted({month - 1, month + 1}.intersection(free(others))):
                yield terms.but(changes=tuple(sorted([*others, moved])))
        if len(terms.changes) < _MOST_CHANGES and (open_months := free([*terms.changes])):
            cohorts = np.arange(self.tally.fleet.months)[:, None]
            scan = np.abs(screens.each_alone(fit, fit.by_cohort, cohorts >= open_months))
            if self._is_worth(scan.max() - 4, "changes"):
                close = np.flatnonzero(scan > scan.max() - _RIVAL_REACH)
                for index in sorted({close[0], scan.argmax(), close[-1]}):
                    yield terms.but(changes=tuple(sorted([*terms.changes, open_months[index]])))


def _size(term: object) -> int:
    return len(term) if isinstance(term, tuple) else int(bool(term))
