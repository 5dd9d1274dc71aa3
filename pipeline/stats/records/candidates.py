"""Propose the terms that are worth fitting next: those that no setting settles, and a score test favours."""

from collections.abc import Callable, Iterator

import numpy as np

from pipeline.stats.estimate import Floats
from pipeline.stats.records import screens
from pipeline.stats.records.fit import Fit
from pipeline.stats.records.terms import RUSH_MONTHS, Terms

FEWEST_CLAIMS = 15
"""With fewer claims than this, no term is sought that the home's other fleets don't speak for."""
SHORTEST_GENERATION = 3

_USUAL_WARRANTIES = (6, 12, 18, 24, 36, 48, 60)
_MOST_CHANGES, _MOST_SILENCES = 3, 2
_LEAST_SEASON, _LEAST_REPETITION = 22, 2
_SCAN_ALLOWANCE = 4

IsWorth = Callable[[float, str], bool]
"""A function that tells whether a score statistic is high enough to fit the term of that name."""


def candidates(fit: Fit, is_worth: IsWorth) -> Iterator[Terms]:
    terms, tally = fit.terms, fit.process.tally
    stated = tally.fleet.stated
    if tally.may_hand_over("centre_gap"):
        yield terms.but(hand_over=("centre_gap",))
    if stated.usual_share and not terms.silence and stated.warranty_months in _open_edges(fit):
        yield terms.but(silence=(stated.warranty_months,))
    if fit.cells.claims.sum() < FEWEST_CLAIMS * tally.batch_size:
        return
    if stated.shelf_months is None and tally.fleet.claims.by_serial.mean() < 0.1:
        yield terms.but(shelf=True)
    if stated.design_change is None:
        yield from _changes(fit, is_worth)
    for propose in (_in_the_calendar, _at_warranty_end, _laws):
        yield from propose(fit, is_worth)


def _in_the_calendar(fit: Fit, is_worth: IsWorth) -> Iterator[Terms]:
    terms, tally = fit.terms, fit.process.tally
    months, first = np.arange(tally.fleet.months), tally.fleet.place(tally.first_record)
    missed = fit.by_month[1][0] @ np.clip(first - months, 0, 1)
    if tally.fleet.stated.log_start is None and first < fit.before and is_worth(4 * missed, "late_start"):
        yield terms.but(late_start=True)
    if (
        not terms.season
        and screens.season(fit) > _LEAST_SEASON
        and screens.repetition(fit) > _LEAST_REPETITION
    ):
        yield terms.but(season=True)
    steps = np.flatnonzero(fit.by_month[0])[SHORTEST_GENERATION:].tolist()
    if terms.step is None:
        found = _scanned(fit, fit.by_month, steps, lambda statistic: is_worth(statistic, "step"))
    else:
        found = sorted({terms.step - 1, terms.step + 1}.intersection(steps))
    yield from (terms.but(step=month) for month in found)


def _changes(fit: Fit, is_worth: IsWorth) -> Iterator[Terms]:
    """Yield each change moved by a month, and a further one at the months that a scan favours."""
    terms, sold = fit.terms, np.flatnonzero(fit.by_cohort[1][0] > 1e-6)
    months = sold[SHORTEST_GENERATION : sold.size + 1 - SHORTEST_GENERATION].tolist()

    def free(others: list[int]) -> list[int]:
        return [m for m in months if all(abs(m - other) >= SHORTEST_GENERATION for other in others)]

    for month in terms.changes:
        others = [other for other in terms.changes if other != month]
        for moved in sorted({month - 1, month + 1}.intersection(free(others))):
            yield terms.but(changes=tuple(sorted([*others, moved])))
    if len(terms.changes) < _MOST_CHANGES:
        found = _scanned(fit, fit.by_cohort, free([*terms.changes]), lambda score: is_worth(score, "changes"))
        yield from (terms.but(changes=tuple(sorted([*terms.changes, month]))) for month in found)


def _scanned(
    fit: Fit, margin: tuple[Floats, Floats], months: list[int], is_worth: Callable[[float], bool]
) -> list[int]:
    """Return the month at which a step fits best, and the first and last at which it fits about as well."""
    if not months:
        return []
    scan = np.abs(screens.each_alone(fit, margin, np.arange(margin[0].size)[:, None] >= months))
    if not is_worth(least := scan.max() - _SCAN_ALLOWANCE):
        return []
    close = np.flatnonzero(scan > least)
    return sorted({months[index] for index in (close[0], scan.argmax(), close[-1])})


def _open_edges(fit: Fit) -> list[int]:
    """Return the ages from which reports may fall off: the warranty's end, and then other usual ones."""
    stated, oldest = fit.process.tally.fleet.stated, fit.cells.age[fit.cells.exposure > 0].max(initial=0)
    if stated.after_warranty_share is not None or len(fit.terms.silence) >= _MOST_SILENCES:
        return []
    edges = dict.fromkeys((stated.warranty_months, *_USUAL_WARRANTIES))
    return [edge for edge in edges if edge <= oldest and edge not in fit.terms.silence]


def _at_warranty_end(fit: Fit, is_worth: IsWorth) -> Iterator[Terms]:
    terms, warranty = fit.terms, fit.process.tally.fleet.stated.warranty_months
    ages = np.arange(fit.by_age[0].size)[:, None]
    if edges := _open_edges(fit):
        drops = -screens.each_alone(fit, fit.by_age, ages >= edges)
        for index in sorted({0, int(drops.argmax())}):
            if is_worth(drops[index], "silence"):
                yield terms.but(silence=tuple(sorted([*terms.silence, edges[index]])))
    if RUSH_MONTHS < warranty < fit.before:
        is_last = (warranty - RUSH_MONTHS <= ages) & (ages < warranty)
        if is_worth(screens.each_alone(fit, fit.by_age, is_last).item(), "rush"):
            yield terms.but(rush=True)


def _laws(fit: Fit, is_worth: IsWorth) -> Iterator[Terms]:
    terms, causes = fit.terms, fit.process.tally.causes
    if causes > 1 and not terms.by_module and is_worth(screens.modules(fit), "by_module"):
        yield terms.but(by_module=True, weak=(), spread=False)
    for law in sorted(set(range(causes if terms.by_module else 1)) - {*terms.weak}):
        if is_worth((bend := screens.bend(fit, law)) - 2, "weak"):
            yield terms.but(weak=tuple(sorted([*terms.weak, law])), spread=False)
        if not terms.is_mixed and is_worth(bend, "spread"):
            yield terms.but(spread=True)
