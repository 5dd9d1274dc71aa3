"""Decide whether a file writes the day or the month first."""

from collections.abc import Sequence
from typing import NamedTuple

from pipeline.errors import RefusedFile
from pipeline.ingest.context import Context, refusal, shown
from pipeline.ingest.values.date_text import Written
from pipeline.ingest.values.distinct import Distinct

_FIRST = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_OTHER = {"dmy": "mdy", "mdy": "dmy"}


class Sighting(NamedTuple):
    """A distinct cell of a date column."""

    written: Written
    rows: int
    cell: str
    column: Distinct
    context: Context

    def cite(self) -> str:
        """Quote the cell, and say where it first stands."""
        return f"{shown(self.cell)} ({self.context.place(self.column.rows_with(self.cell))})"


def decide_order(sightings: Sequence[Sighting], context: Context) -> tuple[str, str] | None:
    """Return the order and the reason for it, or None if no date depends on one."""
    open_ = [sighting for sighting in sightings if sighting.written.numbers]
    setting = context.settings.date_order
    if not open_:
        return None
    if setting == "ymd":
        year_last = [s for s in open_ if s.written.numbers and len(s.written.numbers[2]) == 4]
        if not _are_typos(year_last, open_):
            raise _contradiction(year_last[0], setting, "dmy", context)
        return setting, "the setting date_order"

    only: dict[str, list[Sighting]] = {"dmy": [], "mdy": []}
    either: list[Sighting] = []
    for sighting in open_:
        dmy, mdy = sighting.written.dmy, sighting.written.mdy
        if dmy != mdy:
            (either if dmy and mdy else only["dmy" if dmy else "mdy"]).append(sighting)
    if setting:
        other = _OTHER[setting]
        if only[other] and not _are_typos(only[other], only[setting] + either):
            raise _mixed(only) if only[setting] else _contradiction(only[other][0], setting, other, context)
        return setting, "the setting date_order"
    _refuse_year_first(open_, context)
    order, reason = _from_evidence(only, either, context)
    _doubt_year_last(open_, order, context)
    return order, reason


def _from_evidence(
    only: dict[str, list[Sighting]], either: list[Sighting], context: Context
) -> tuple[str, str]:
    order = max(only, key=lambda order: len(only[order]))
    votes, against = only[order], only[_OTHER[order]]
    all_dots = all(sighting.written.has_dots for sighting in either)
    if against:
        backing = votes + either if order == "dmy" and all_dots and len(against) == 1 else votes
        if not _are_typos(against, backing):
            raise _mixed(only)
        context.warnings.append(
            f"The file's dates are {_FIRST[order]}, so {against[0].cite()} is taken for a typo. "
            f"If it is {_FIRST[_OTHER[order]]}, other dates may have been misread."
        )
    share = len(votes) / (len(votes) + len(either)) if votes else 0
    # Of real dates six in ten have a day past the 12th; a much smaller share may be typos.
    if order == "mdy" and all_dots and either:
        is_proven = len(votes) > 1 and share >= 0.25
    else:
        is_proven = len(votes) >= 3 or share >= 0.1
    if is_proven:
        return order, f"{votes[0].cite()} can only be {_FIRST[order]}"
    if not either:
        return "dmy", "every date reads the same both ways"
    if all_dots and (order == "dmy" or _are_typos(votes, either)):
        return "dmy", "dots mean day first"
    example = next((sighting for sighting in either if not sighting.written.has_dots), either[0])
    raise refusal(
        f'{example.cite()} may be day first ("dmy") or month first ("mdy"), and the other dates don\'t '
        "settle it. Say which",
        context.setting("date_order", order),
    )


def _are_typos(few: Sequence[Sighting], many: Sequence[Sighting]) -> bool:
    if len(few) <= 2:
        return len(many) >= 3 * len(few)
    if len(few) <= 5 and len(many) >= 10 * len(few):
        return True
    return len(many) >= 10 * len(few) and sum(s.rows for s in many) >= 1000 * sum(s.rows for s in few)


def _refuse_year_first(open_: Sequence[Sighting], context: Context) -> None:
    """Refuse dates like 24-04-15, whose order shows only where late days become future years."""
    few = len(open_) / 20
    if sum(s.written.ymd is None for s in open_) > few:
        return
    days = {order: [s.written.under(order) for s in open_] for order in _FIRST}
    wrong = {
        order: [s for s, day in zip(open_, days[order], strict=True) if not day or context.is_future(day)]
        for order in _FIRST
    }
    usual = min(_OTHER, key=lambda order: len(wrong[order]))
    lead = len(wrong[usual]) - len(wrong["ymd"])
    if len(wrong["ymd"]) > few or lead < 0 or days["ymd"] == days[usual]:
        return
    if all(s.written.has_dots for s in open_) and lead < max(2, few):
        return

    def span(order: str) -> int:
        known = [day.toordinal() for day in days[order] if day]
        return max(known, default=0) - min(known, default=0)

    raise refusal(
        f'the dates, such as {(wrong[usual] or open_)[0].cite()}, may be year first ("ymd"), day first '
        '("dmy") or month first ("mdy"). Say which',
        context.setting("date_order", "ymd" if lead or span("ymd") < span(usual) else usual),
    )


def _doubt_year_last(open_: Sequence[Sighting], order: str, context: Context) -> None:
    """Warn that a few dates like 19.04.15 may be year first. A cell that is no date tells nothing."""
    dated = [s for s in open_ if s.written.under(order)]
    year_first = [s.written.ymd for s in dated if s.written.ymd]
    few = len(dated) / 20
    misfits = len(dated) - len(year_first)
    if misfits > few or misfits + sum(map(context.is_future, year_first)) > few:
        return
    if example := next((s for s in dated if s.written.ymd not in (None, s.written.under(order))), None):
        about = (
            f"The dates are read {_FIRST[order]}, but may be year first: {example.cite()} is taken as "
            f"{example.written.under(order)}, not {example.written.ymd}."
        )
        advice = f'If that is wrong, set date_order = "ymd". If not, set "{order}".'
        context.doubt(about, advice, context.setting("date_order", order), "If that is right, say so.")


def _mixed(only: dict[str, list[Sighting]]) -> RefusedFile:
    return RefusedFile(
        f"its dates are mixed: {only['dmy'][0].cite()} is day first and {only['mdy'][0].cite()} is month "
        "first, so those that read both ways can't be trusted. Export it with dates like 2015-01-26."
    )


def _contradiction(example: Sighting, setting: str, found: str, context: Context) -> RefusedFile:
    return refusal(
        f'date_order is "{setting}", but {example.cite()} can\'t be {_FIRST[setting]}. '
        "If this file differs from the others, put this",
        context.setting("date_order", found, this_file=True),
    )
