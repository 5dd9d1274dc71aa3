"""Since when each alarm has stood, so that one which goes on into another month is not told as new.

The record lies in the outbox, since the warehouse knows only tonight. Without it, an alarm is at worst told
once more.
"""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from pathlib import Path

from pydantic import BaseModel, TypeAdapter, ValidationError

from pipeline.mail.parcel import Alarm
from pipeline.store.atomic import write_atomically

_CLEARED_AFTER = timedelta(days=28)
"""An alarm near its threshold comes and goes from night to night."""


class _Episode(BaseModel):
    model: str
    onset: Alarm
    absent_since: date | None = None


_EPISODES = TypeAdapter(list[_Episode])


def onsets(outbox: Path, active: Sequence[tuple[str, Alarm]], today: date) -> Mapping[str, frozenset[Alarm]]:
    """Notes tonight's alarms, and returns them by model, each with the month that it had at first."""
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
