"""Decides which PDFs a home should have, renders those that it lacks, and lists them in `results.reports`."""

import hashlib
import os
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import asdict, dataclass
from functools import cache, partial

import polars as pl

from pipeline.common.filenames import slug
from pipeline.errors import FieldlifeError, explain
from pipeline.orchestration.context import Night
from pipeline.orchestration.steps.rendering import branding_of, is_issued, issue
from pipeline.reports.data.facts import Branding, Job
from pipeline.reports.data.news import news_digests
from pipeline.reports.data.queries import content_digests, read_facts
from pipeline.reports.render.branding import look_digest
from pipeline.reports.render.pdf import MissingLibraries, render_pdf
from pipeline.store import database
from pipeline.store.tables import MODEL, Table, text

TABLE = Table(
    "results.reports",
    "One row per model and language: its current PDF. A report that could not be made has no row.",
    (
        MODEL,
        text("language", "`en`, `bg` or `ru`."),
        text("path", "The PDF, relative to the home."),
        text(
            "digest", "Stands for all that shapes the PDF: its rows, templates, language, logo and version."
        ),
        text(
            "content",
            "Stands for the model's input data, warnings, alarms, verdict and settings alone.",
        ),
    ),
)

_UNDATED = "life-data"
_NEVER_SHOWN = {"clean.run_settings", TABLE.name, "results.overviews"}


@dataclass(frozen=True)
class Report:
    model: str
    language: str
    path: str
    digest: str
    content: str


def issue_reports(night: Night) -> dict[str, int]:
    """Whatever goes wrong with reports leaves the run unfinished, and never keeps it from publishing."""
    current: list[Report] = []
    new: list[Report] = []
    try:
        branding = branding_of(night)
        missing: list[Report] = []
        for report in _wanted(night, branding):
            (current if is_issued(night, report.path) else missing).append(report)
        if missing and night.options.reports:
            new.extend(_render(night, branding, missing))
    except (FieldlifeError, OSError) as error:
        if night.options.reports:
            night.outcome.unfinished.append(f"Reports could not be written. {explain(error)}")
    reports = sorted(current + new, key=lambda report: (report.model, report.language))
    database.write(night.db, TABLE, pl.DataFrame([asdict(report) for report in reports]))
    night.outcome.done["Reports"] = _summary(night, reports, len(new))
    return {"reports": len(reports), "new": len(new)}


def _wanted(night: Night, branding: Branding) -> Iterator[Report]:
    folders = night.db.execute(
        "select model, cut_off::varchar from results.models where population <> 'life_data'"
    )
    folder_of = dict(folders.fetchall())
    days = {*folder_of.values(), _UNDATED}
    if not night.options.reports and not any(os.path.isdir(night.home.reports / day) for day in days):  # noqa: PTH112
        return  # None can be current, and the digests take seconds in a large home.
    look = cache(partial(look_digest, branding))
    memo = night.build.memo
    shown, news = memo.recall(
        "reports",
        sorted(memo.tables.keys() - _NEVER_SHOWN),
        lambda: [content_digests(night.db), news_digests(night.db)],
    )
    for model, content in news.items():
        languages = {recipient.language for recipient in night.config.recipients if recipient.wants(model)}
        for language in sorted(languages or {night.config.report.language}):
            digest = hashlib.sha256(f"{content} {shown[model]} {look(language)}".encode()).hexdigest()
            folder = night.home.reports / folder_of.get(model, _UNDATED)
            path = folder / f"{slug(model)}.{language}.{digest[:8]}.pdf"
            yield Report(model, language, path.relative_to(night.home.root).as_posix(), digest, content)


def _render(night: Night, branding: Branding, reports: Sequence[Report]) -> Iterator[Report]:
    """Yields the reports that it has written."""
    facts = read_facts(night.db, {report.model for report in reports})
    by_path = {report.path: report for report in reports}
    jobs = {path: Job(facts[one.model], one.language, branding, one.digest) for path, one in by_path.items()}
    failures = []
    with closing(issue(night, "Reports", render_pdf, jobs)) as results:
        for path, error in results:
            report = by_path[path]
            if isinstance(error, MissingLibraries):
                raise error
            if error:
                failures.append(f"The report on {report.model} ({report.language}) failed. {explain(error)}")
            else:
                yield report
    night.outcome.unfinished += sorted(failures)


def _summary(night: Night, reports: Sequence[Report], new: int) -> str:
    if not reports:
        return "none" if night.options.reports else "none (--no-reports)"
    folder = os.path.commonpath([(night.home.root / report.path).parent for report in reports])
    made = f"{new:,} of them new" if night.options.reports else "none new (--no-reports)"
    return f"{len(reports):,}, {made}, in {folder}"
