"""Define the settings that say how reports look, and how long they are kept."""

from typing import Annotated

from pydantic import AfterValidator, Field

from pipeline.common.bundled import catalogues
from pipeline.config.section import Section


def _translated(code: str) -> str:
    if code not in (known := ["en", *catalogues()]):
        raise ValueError(f"must be one of {', '.join(map(repr, known))}")
    return code


LanguageCode = Annotated[str, AfterValidator(_translated)]


class Report(Section):
    """The settings under `[report]`."""

    company: Annotated[str, Field(min_length=1, max_length=120)] | None = None
    logo: Annotated[str, Field(min_length=1)] | None = None
    """A PNG, JPEG or SVG file; a relative path starts at the home."""
    language: LanguageCode = "en"
    """The language for models that no recipient wants."""
    keep_days: Annotated[int, Field(ge=0, le=36600)] | None = None
    """The days for which a superseded report stays; for ever, if not set."""
