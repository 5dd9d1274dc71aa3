"""Record what each address was sent, outside the warehouse, so that a rebuild sends nothing again.

Every later version must read existing receipts: a new field needs a default, and none may be renamed.
"""

from datetime import date, datetime

from pydantic import BaseModel

from pipeline.mail.label import Item, Label
from pipeline.mail.mailing import Alarm

_LOG_LENGTH = 200


class Notified(BaseModel):
    """What an address was sent of one model: the last report, its day, and every alarm so far."""

    content: str | None = None
    day: date | None = None
    alarms: list[Alarm] = []

    def merge(self, later: "Notified") -> "Notified":
        return Notified(
            content=later.content or self.content,
            day=later.day or self.day,
            alarms=sorted({*self.alarms, *later.alarms}),
        )


class Refused(BaseModel):
    """A model's part of a refused message, which counts as sent while the file is in `outbox/refused/`."""

    file: str
    told: Notified


class LogEntry(BaseModel):
    at: datetime
    message_id: str
    subject: str
    models: list[str]
    failure: str | None = None
    refusal: str | None = None


class Receipts(BaseModel):
    address: str
    delivered: dict[str, Notified] = {}
    refused: dict[str, Refused] = {}
    log: list[LogEntry] = []

    def was_delivered(self, label: Label) -> bool:
        return any(entry.message_id == label.message_id and not entry.refusal for entry in self.log)

    def add_delivery(self, label: Label, today: date) -> None:
        for item in label.items:
            earlier = self.delivered.get(item.model, Notified())
            self.delivered[item.model] = earlier.merge(_from_item(item, today))
            self.refused.pop(item.model, None)
        self._add_to_log(label, None)

    def add_refusal(self, label: Label, today: date, file: str, reason: str) -> None:
        for item in label.items:
            self.refused[item.model] = Refused(file=file, told=_from_item(item, today))
        self._add_to_log(label, reason)

    def _add_to_log(self, label: Label, refusal: str | None) -> None:
        entry = LogEntry(
            at=datetime.now().astimezone().replace(microsecond=0),
            message_id=label.message_id,
            subject=label.subject,
            models=[item.model for item in label.items],
            failure=label.failure,
            refusal=refusal,
        )
        self.log = [*self.log, entry][-_LOG_LENGTH:]


def _from_item(item: Item, today: date) -> Notified:
    if item.report is None:
        return Notified(alarms=sorted(item.alarms))
    return Notified(content=item.report.content, day=today, alarms=sorted(item.alarms))
