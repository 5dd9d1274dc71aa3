"""The settings that say how files are read."""

from typing import Literal

from pydantic import Field

from pipeline.config.section import Section

Kind = Literal["service", "sales", "life"]
"""A folder of the inbox."""


class ReadSettings(Section):
    """`[service]`, `[sales]`, `[life]`, `[centres.NAME]` and `[files."PATTERN"]`."""

    columns: dict[str, str] = Field(default_factory=dict)
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    all_failures: bool = False
    warranty_date: Literal["start", "end"] | None = None


class Words(Section):
    """`[words]`: added to the built-in words, and stronger than they are."""

    failure: list[str] = Field(default_factory=list)
    not_failure: list[str] = Field(default_factory=list)
    not_device_fault: list[str] = Field(default_factory=list)
    no_serial: list[str] = Field(default_factory=list)
