"""Track when each alarm began, so that one which lasts into another month is not mailed as new.

The record is kept in the outbox, since the warehouse knows only the latest run. If it is lost, an alarm is at
worst mailed once more.
"""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from pathlib import Path

from pydantic import BaseModel, TypeAdapter, ValidationError

from pipeline.mail.mailing import Alarm
from pipeline.store.atomic import write_atomically

_CLEARED_AFTER = timedelta(days=28)
"""How long an alarm must be absent to count as over: one near its threshold comes and goes between runs."""


class _Episode(BaseModel):
    model: str
    onset: Alarm
    absent_since: date | None = None


_EPISODES = TypeAdapter(list[_Episode])


def onsets(outbox: Path, active: Sequence[tuple[str, Alarm]], today: date) -> Mapping[str, frozenset[Alarm]]:
    """Record the active alarms, and return them by model, each with the month in which it began."""
    file = outbox / "alarms.json"
    try:
        before = _EPISODES.validate_json(file.read_bytes())
    except (FileNotFoundError, ValidationError):
        before = []
    episodes = {
        (one.model, one.onset.kind, one.onset.subject): one.model_copy(update={"absent_since": since})
        for one in before
        if today - (since := one.absent_since or today) < _CLEARED_AFTER
    }
    found: dict[str, frozenset[Alarm]] = {}
    for model, alarm in active:
        key = model, alarm.kind, alarm.subject
        onset = episodes[key].onset if key in episodes else alarm
        episodes[key] = _Episode(model=model, onset=onset)
        found[model] = found.get(model, frozenset()) | {onset}
    if (after := list(episodes.values())) != before:
        write_atomically(file, _EPISODES.dump_json(after, indent=1, exclude_none=True) + b"\n")
    return found
