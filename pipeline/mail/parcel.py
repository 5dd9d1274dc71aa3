"""What one address may be sent, as plain values that need no warehouse."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date

from pipeline.config.delivery import Recipient, When
from pipeline.reports.summary.brief import Brief


@dataclass(frozen=True, order=True)
class Alarm:
    """One of a model's alarms. These fields are its identity, and are stored in the outbox."""

    month: date
    """The one that it had when it was first raised."""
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
class News:
    """Where one model stands."""

    model: str
    when: frozenset[When]
    """Several, if the address is listed more than once."""
    report: Report | None = None
    brief: Callable[[], Brief] | None = None
    """Called only when a mail is written. None for a model without field figures."""
    alarms: frozenset[Alarm] = frozenset()
    new_alarms: frozenset[Alarm] = frozenset()
    """Those that the address has not been told of."""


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


def by_address(recipients: Sequence[Recipient]) -> list[list[Recipient]]:
    """The entries of each address."""
    entries: dict[str, list[Recipient]] = {}
    for entry in recipients:
        entries.setdefault(entry.address.lower(), []).append(entry)
    return list(entries.values())
