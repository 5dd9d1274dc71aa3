"""What one address may be sent, as plain values that need no warehouse."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date

from pipeline.config.delivery import When


@dataclass(frozen=True, order=True)
class Alarm:
    """One of a model's alarms. These fields are its identity, and are stored in the outbox."""

    month: date
    kind: str
    subject: str = ""


@dataclass(frozen=True)
class Report:
    """A model's PDF. These fields are stored in the outbox."""

    path: str
    """Relative to the home."""
    content: str
    """Changes with the model's data, and with nothing else."""


@dataclass(frozen=True)
class Figures:
    population: str
    cut_off: date | None
    units: int
    failures: int
    lower_bound: float | None
    bound_level: float
    rejected_rows: int


@dataclass(frozen=True)
class News:
    """Where one model stands."""

    model: str
    when: frozenset[When]
    """Several, if the address is listed more than once."""
    report: Report | None = None
    figures: Figures | None = None
    alarms: frozenset[Alarm] = frozenset()
    has_new_alarm: bool = False


@dataclass(frozen=True)
class Attachment:
    name: str
    media_type: str
    data: bytes


@dataclass(frozen=True)
class Parcel:
    address: str
    language: str
    news: tuple[News, ...]
    """All the models that this address may see, due or not."""
    extras: Callable[[], Sequence[Attachment]] = tuple
    """Makes the attachments that span those models. Called only when a mail is written."""
