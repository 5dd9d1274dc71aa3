"""Read a home's logo and templates, and digest all that shapes a report besides its data."""

import base64
import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from pipeline import __version__
from pipeline.common.bundled import bundled, catalogues
from pipeline.errors import FieldlifeError
from pipeline.reports.render.templates import FOLDER, read_templates

_LARGEST_LOGO = 2_000_000
_SIGNATURES = {b"\x89PNG": "image/png", b"\xff\xd8\xff": "image/jpeg"}


@dataclass(frozen=True)
class Branding:
    """A home's company name, its logo as a `data:` URI, and its own templates by name."""

    company: str | None = None
    logo: str | None = None
    overrides: Mapping[str, str] = field(default_factory=dict)

    def context(self, digest: str) -> dict[str, object]:
        """Return the template variables that say whose document this is, and what made it."""
        return {"company": self.company, "logo": self.logo, "version": __version__, "digest": digest}


def report_templates(folder: Path) -> dict[str, str]:
    return {name: text for name, text in read_templates(folder).items() if not name.startswith("mail/")}


def read_logo(path: Path) -> str:
    """Return the logo as a `data:` URI."""
    try:
        with path.open("rb") as file:
            data = file.read(_LARGEST_LOGO + 1)
    except OSError as error:
        raise FieldlifeError(f"{path} can't be opened: {error.strerror}") from None
    kind = next((kind for start, kind in _SIGNATURES.items() if data.startswith(start)), None)
    if kind is None and b"<svg" not in data:
        raise FieldlifeError(f"{path} is no PNG, JPEG or SVG picture")
    if len(data) > _LARGEST_LOGO:
        raise FieldlifeError(f"{path} is larger than {_LARGEST_LOGO // 1_000_000} MB")
    return f"data:{kind or 'image/svg+xml'};base64,{base64.b64encode(data).decode()}"


def look_digest(branding: Branding, language: str) -> str:
    """Digest the branding, templates, translations and the source of `pipeline.reports`.

    The source counts because it holds wording, and changes between versions in a checkout.
    """
    code = sorted(Path(__file__).parents[1].rglob("*.py"))
    files = [path.read_bytes() for path in (*code, catalogues().get(language)) if path]
    look = (__version__, language, branding, report_templates(bundled(FOLDER)), files)
    return hashlib.sha256(repr(look).encode()).hexdigest()
