"""Define the header that records what a waiting message holds. It is removed before sending.

Every later version must read existing labels: a new field needs a default, and none may be renamed.
"""

import base64
from datetime import datetime
from typing import BinaryIO, Self

from pydantic import BaseModel, ConfigDict

from pipeline.config import Config
from pipeline.mail.mailing import Alarm, Report

_HEADER = b"X-Fieldlife-Label:"


class Item(BaseModel):
    """The report and alarms that a message carries for one model."""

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
    """The time of writing, which all parts of one mail share."""
    language: str = "en"
    max_bytes: int | None = None
    items: tuple[Item, ...] = ()
    scope: tuple[str, ...] = ()
    """Every model that the text or an attachment may name."""
    failure: str | None = None
    """A digest of the day and the cause, set only in a notice to the operator."""

    def is_allowed(self, config: Config) -> bool:
        """Return whether the current configuration lets this address have all that the message holds."""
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
        """Read the label, leaving the file at the message's start. Raise ValueError if there is none."""
        if file.readline().strip() != _HEADER:
            raise ValueError("no label")
        lines = []
        while (line := file.readline()).startswith(b" "):
            lines.append(line)
        file.seek(file.tell() - len(line))
        return cls.model_validate_json(base64.b64decode(b"".join(lines)))
