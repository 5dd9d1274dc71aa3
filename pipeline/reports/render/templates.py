"""Build the sandboxed Jinja environment, in which a home's templates override the bundled ones."""

from collections.abc import Mapping
from pathlib import Path

from jinja2 import (
    ChoiceLoader,
    DictLoader,
    FileSystemLoader,
    PrefixLoader,
    StrictUndefined,
    select_autoescape,
)
from jinja2.sandbox import ImmutableSandboxedEnvironment

from pipeline.common.bundled import bundled
from pipeline.errors import FieldlifeError
from pipeline.reports.wording.language import Language

FOLDER = "report_templates"

_SUFFIXES = {".html", ".css", ".txt"}


def read_templates(folder: Path) -> dict[str, str]:
    """Return the templates under a folder by name, or none if there is no such folder."""
    templates = {}
    for path in sorted(folder.rglob("[!.]*")):
        if path.suffix in _SUFFIXES and path.is_file():
            try:
                templates[path.relative_to(folder).as_posix()] = path.read_text("utf-8-sig")
            except UnicodeDecodeError:
                raise FieldlifeError(f"{path} is not UTF-8. Save it as UTF-8.") from None
    return templates


def environment(language: Language, overrides: Mapping[str, str]) -> ImmutableSandboxedEnvironment:
    """Return an environment with `_`, `ngettext` and `language`. An override can extend `bundled/NAME`."""
    originals = FileSystemLoader(bundled(FOLDER))
    jinja = ImmutableSandboxedEnvironment(
        loader=ChoiceLoader([DictLoader(overrides), originals, PrefixLoader({"bundled": originals})]),
        autoescape=select_autoescape(["html"]),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    jinja.globals.update(_=language.gettext, ngettext=language.ngettext, language=language)
    return jinja
