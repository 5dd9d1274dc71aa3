"""The settings that say how reports look, and how long they are kept."""

from typing import Annotated, Literal

from pydantic import Field

from pipeline.config.section import Section


class Report(Section):
    """`[report]`."""

    company: Annotated[str, Field(min_length=1, max_length=120)] | None = None
    logo: Annotated[str, Field(min_length=1)] | None = None
    """A PNG, JPEG or SVG file; a relative path starts at the home."""
    language: Literal["en", "bg", "ru"] = "en"
    """For models that no recipient wants."""
    keep_days: Annotated[int, Field(ge=0, le=36600)] | None = None
    """How long a report stays once it is superseded; for ever, if not set."""
