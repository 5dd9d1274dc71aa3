"""The settings that say how reports look."""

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
