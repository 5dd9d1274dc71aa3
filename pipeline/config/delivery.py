"""Define the settings that say when the job runs and who gets its reports."""

import re
from datetime import datetime
from fnmatch import fnmatchcase
from typing import Annotated, Literal
from zoneinfo import available_timezones

from cronsim import CronSim, CronSimError
from pydantic import AfterValidator, Field, field_validator

from pipeline.config.report import LanguageCode
from pipeline.config.section import Section

_ADDRESS = re.compile(r"[\w!#$%&'*+/=?^`{|}~-]+(\.[\w!#$%&'*+/=?^`{|}~-]+)*@[\w-]+(\.[\w-]+)*", re.ASCII)


def _one_address(value: str) -> str:
    if not _ADDRESS.fullmatch(value):
        raise ValueError('must be one mail address in Latin letters, such as "quality@example.com"')
    return value


Address = Annotated[str, AfterValidator(_one_address)]
When = Literal["change", "nightly", "monthly", "alarm"]


class Schedule(Section):
    """The settings under `[schedule]`."""

    cron: str = "0 2 * * *"
    timezone: str = "UTC"

    @field_validator("cron")
    @classmethod
    def _readable_cron(cls, value: str) -> str:
        try:
            if len(value.split()) != 5:
                raise CronSimError("five fields are needed")
            CronSim(value, datetime.now())
        except CronSimError as error:
            raise ValueError(
                f'must be "minute hour day month weekday", such as "0 2 * * *" ({str(error).lower()})'
            ) from None
        return value

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, value: str) -> str:
        if value not in available_timezones():
            raise ValueError('must be a time zone\'s name, such as "Europe/Sofia"')
        return value


class Email(Section):
    """The settings under `[email]`. The password comes from the environment only."""

    host: Annotated[str, Field(pattern=r"^\S+$")] | None = None
    port: Annotated[int, Field(ge=1, le=65535)] | None = None
    security: Literal["starttls", "tls", "none"] = "starttls"
    sender: Address = "fieldlife@localhost"
    username: str | None = None
    ca_file: str | None = None
    timeout_seconds: Annotated[float, Field(gt=0, le=3600)] = 120
    max_megabytes: Annotated[float, Field(gt=0, le=1000)] = 10
    operator: Address | None = None

    @property
    def server_port(self) -> int:
        return self.port or {"starttls": 587, "tls": 465, "none": 25}[self.security]

    @property
    def max_bytes(self) -> int:
        return round(self.max_megabytes * 1e6)


class Recipient(Section):
    """The settings of one entry of `[[recipients]]`."""

    address: Address
    models: list[str] = Field(default_factory=lambda: ["*"])
    language: LanguageCode = "en"
    when: When = "change"

    def wants(self, model: str) -> bool:
        """Test a model against `models`. Only `*` and `?` are wild: brackets are common in names."""
        return any(fnmatchcase(model.casefold(), p.casefold().replace("[", "[[]")) for p in self.models)
