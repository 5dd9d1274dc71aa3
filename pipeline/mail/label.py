"""The header that tells the outbox what a waiting message holds. It is taken off before sending.

Every later version must read today's labels: a new field needs a default, and none may be renamed.
"""

import base64
from datetime import datetime
from typing import BinaryIO, Self

from pydantic import BaseModel, ConfigDict

from pipeline.config import Config
from pipeline.mail.parcel import Alarm, Report

_HEADER = b"X-Fieldlife-Label:"


class Item(BaseModel):
    """What a message tells of one model."""

    model_config = ConfigDict(frozen=True)

    model: str
    report: Report | None = None
    alarms: frozenset[Alarm] = frozenset()


class Label(BaseModel):
    model_config = ConfigDict(frozen=True)

    message_id: str
    address: str
    sender: str
    subject: str
    written: datetime
    """The parts of one mail share it."""
    language: str = "en"
    max_bytes: int | None = None
    items: tuple[Item, ...] = ()
    scope: tuple[str, ...] = ()
    """Every model that the text or an attachment may name."""
    failure: str | None = None
    """In a notice to the operator, a digest of the day and the cause."""

    def is_allowed(self, config: Config) -> bool:
        """Whether the configuration, as it is now, lets this address have all that the message holds."""
        if self.failure:
            return self.is_for(config.email.operator or "")
        entries = [entry for entry in config.recipients if self.is_for(entry.address)]
        return bool(entries) and all(any(entry.wants(model) for entry in entries) for model in self.scope)

    def is_for(self, address: str) -> bool:
        return self.address.lower() == address.lower()

    def as_header(self) -> bytes:
        lines = base64.encodebytes(self.model_dump_json().encode()).split()
        return b"\r\n ".join([_HEADER, *lines]) + b"\r\n"

    @classmethod
    def read(cls, file: BinaryIO) -> Self:
        """Leaves the file at the start of the message proper. Raises ValueError if it has no label."""
        if file.readline().strip() != _HEADER:
            raise ValueError("no label")
        lines = []
        while (line := file.readline()).startswith(b" "):
            lines.append(line)
        file.seek(file.tell() - len(line))
        return cls.model_validate_json(base64.b64decode(b"".join(lines)))
