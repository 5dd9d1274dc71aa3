"""Rank models within their population, and lay out the chart that compares them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pipeline.reports.charts.axes import ticks
from pipeline.reports.data.facts import Facts
from pipeline.reports.summary.brief import Brief, brief_of
from pipeline.reports.summary.chosen import chosen, share
from pipeline.reports.wording.language import Language
from pipeline.reports.wording.pieces import Figure
from pipeline.reports.wording.view import View

_POPULATIONS = ("installed_base", "service_log", "life_data", "lab", "design")
_ROOM_FOR_LIMITS = 2
"""The axis's limit as a multiple of the highest rate, so that one wide interval can't flatten the rest."""


class Rate(NamedTuple):
    """The annual failure rate. Without failures there is only an upper limit."""

    value: float | None
    lower: float
    upper: float


@dataclass(frozen=True)
class Entry:
    model: str
    brief: Brief
    rate: Rate | None
    rate_figure: Figure
    level: str

    @property
    def is_missed(self) -> bool:
        return any(verdict.outcome == "not met" for verdict in self.brief.verdicts)

    @property
    def rank(self) -> tuple[bool, bool, float, str]:
        rate = (self.rate.value or 0) if self.rate else -1
        return not self.brief.alarms, not self.is_missed, -rate, self.model


@dataclass(frozen=True)
class Group:
    population: str
    entries: Sequence[Entry]
    ticks: Sequence[float]
    """The ticks of the chart's axis, from 0; empty if there is nothing to compare."""

    def place(self, share: float) -> float:
        """Return a rate's position on the axis, in per cent of its length."""
        return round(100 * min(share / self.ticks[-1], 1), 2)


def groups(facts: Mapping[str, Facts], language: str) -> Iterator[Group]:
    entries = sorted((_entry(model, own, language) for model, own in facts.items()), key=lambda e: e.rank)
    for population in _POPULATIONS:
        if members := [entry for entry in entries if entry.brief.population == population]:
            rates = [entry.rate for entry in members if entry.rate]
            # Each life file has conditions of its own, so its rate can't be compared with another's.
            is_comparable = len(rates) > 1 and population != "life_data"
            yield Group(population, members, _ticks(rates) if is_comparable else ())


def _entry(model: str, facts: Facts, language: str) -> Entry:
    view = View(facts, Language(language))
    if not view.is_field:
        return Entry(model, brief_of(view), None, Figure(), view.level)
    row = chosen(view, "annual_failure_rate")
    rate = Rate(row["value"], row["lower"] or 0, row["upper"]) if row.get("upper") else None
    return Entry(model, brief_of(view), rate, share(view, row), view.level)


def _ticks(rates: Sequence[Rate]) -> list[float]:
    """Return the ticks from 0 to the first at or past the highest limit that the axis has room for."""
    highest = max(rate.value or 0 for rate in rates)
    end = min(max(rate.upper for rate in rates), _ROOM_FOR_LIMITS * highest or 1)
    step = ticks(0, end)[1]
    return ticks(0, step * math.ceil(round(end / step, 9)), finest=step)
