"""Assemble a report's sections as HTML."""

from dataclasses import dataclass
from functools import lru_cache
from traceback import extract_tb

from jinja2 import Template, TemplateError, TemplateSyntaxError

from pipeline.errors import FieldlifeError
from pipeline.reports.data.facts import Facts
from pipeline.reports.render.branding import Branding
from pipeline.reports.render.templates import FOLDER, environment
from pipeline.reports.sections import build_sections, summary
from pipeline.reports.sections.common import LeftOut
from pipeline.reports.wording.language import Language
from pipeline.reports.wording.view import View


@dataclass(frozen=True)
class Job:
    facts: Facts
    language: str
    branding: Branding
    digest: str


def render_html(job: Job, fit: summary.Fit | None = None, *, is_first_page: bool = False) -> str:
    """Return the report's HTML, or only that of page 1 if `is_first_page` is set."""
    view = View(job.facts, Language(job.language))
    built = {} if is_first_page else build_sections(view)
    context = {
        "model": view.model,
        "facts": job.facts,
        **job.branding.context(job.digest),
        "summary": summary.build(view, fit or summary.Fit()),
        "sections": {name: part for name, part in built.items() if isinstance(part, dict)},
        "left_out": _group_by_reason([part for part in built.values() if isinstance(part, LeftOut)]),
    }
    try:
        return _template(job.language, frozenset(job.branding.overrides.items())).render(context)
    except TemplateError as error:
        raise FieldlifeError(f"{_error_location(error)}: {error.message}.") from error


def _group_by_reason(parts: list[LeftOut]) -> list[LeftOut]:
    """Merge the omitted sections that share a reason into one line."""
    reasons = dict.fromkeys(part.why for part in parts)
    return [LeftOut("; ".join(part.title for part in parts if part.why == why), why) for why in reasons]


@lru_cache(maxsize=8)
def _template(language: str, overrides: frozenset[tuple[str, str]]) -> Template:
    return environment(Language(language), dict(overrides)).get_template("report.html")


def _error_location(error: TemplateError) -> str:
    if isinstance(error, TemplateSyntaxError):
        return f"{FOLDER}/{error.name}, line {error.lineno}"
    lines = [frame.lineno for frame in extract_tb(error.__traceback__) if frame.filename == "<template>"]
    return f"Line {lines[-1]} of a template in the home's {FOLDER}/" if lines else "A template"
