"""Decide which PDFs a home should have, render those that it lacks, and list them in `results.reports`."""

import hashlib
import os
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import asdict, dataclass
from functools import cache, partial

import polars as pl

from pipeline.common.filenames import slug
from pipeline.errors import FieldlifeError, explain
from pipeline.orchestration.context import RunContext
from pipeline.orchestration.steps.rendering import branding_of, is_issued, issue
from pipeline.reports.data.news import news_digests
from pipeline.reports.data.queries import content_digests, read_facts
from pipeline.reports.render.branding import Branding, look_digest
from pipeline.reports.render.html import Job
from pipeline.reports.render.pdf import MissingLibraries, render_pdf
from pipeline.store import database
from pipeline.store.tables import MODEL, Table, text

TABLE = Table(
    "results.reports",
    "One row per model and language: its current PDF. A report that could not be made has no row.",
    (
        MODEL,
        text("language", "The language's code, such as `en`, `bg` or `ru`."),
        text("path", "The PDF, relative to the home."),
        text(
            "digest", "Stands for all that shapes the PDF: its rows, templates, language, logo and version."
        ),
        text(
            "content",
            "Stands for the model's input data, warnings, alarms, verdict and settings alone.",
        ),
    ),
    group="reports",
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


def issue_reports(run: RunContext) -> dict[str, int]:
    """Write the missing reports. Whatever goes wrong leaves the run unfinished, but lets it publish."""
    current: list[Report] = []
    new: list[Report] = []
    try:
        branding = branding_of(run)
        missing: list[Report] = []
        for report in _wanted(run, branding):
            (current if is_issued(run, report.path) else missing).append(report)
        if missing and run.options.reports:
            new.extend(_render(run, branding, missing))
    except (FieldlifeError, OSError) as error:
        if run.options.reports:
            run.outcome.unfinished.append(f"Reports could not be written. {explain(error)}")
    reports = sorted(current + new, key=lambda report: (report.model, report.language))
    database.write(run.db, TABLE, pl.DataFrame([asdict(report) for report in reports]))
    run.outcome.done["Reports"] = _summary(run, reports, len(new))
    return {"reports": len(reports), "new": len(new)}


def _wanted(run: RunContext, branding: Branding) -> Iterator[Report]:
    folders = run.db.execute(
        "select model, cut_off::varchar from results.models where population <> 'life_data'"
    )
    folder_of = dict(folders.fetchall())
    days = {*folder_of.values(), _UNDATED}
    if not run.options.reports and not any(os.path.isdir(run.home.reports / day) for day in days):  # noqa: PTH112
        return  # None can be current, and the digests take seconds in a large home.
    look = cache(partial(look_digest, branding))
    memo = run.build.memo
    shown, news = memo.recall(
        "reports",
        sorted(memo.tables.keys() - _NEVER_SHOWN),
        lambda: [content_digests(run.db), news_digests(run.db)],
    )
    for model, content in news.items():
        languages = {recipient.language for recipient in run.config.recipients if recipient.wants(model)}
        for language in sorted(languages or {run.config.report.language}):
            digest = hashlib.sha256(f"{content} {shown[model]} {look(language)}".encode()).hexdigest()
            folder = run.home.reports / folder_of.get(model, _UNDATED)
            path = folder / f"{slug(model)}.{language}.{digest[:8]}.pdf"
            yield Report(model, language, path.relative_to(run.home.root).as_posix(), digest, content)


def _render(run: RunContext, branding: Branding, reports: Sequence[Report]) -> Iterator[Report]:
    """Render these reports, and yield those that were written."""
    facts = read_facts(run.db, {report.model for report in reports})
    by_path = {report.path: report for report in reports}
    jobs = {path: Job(facts[one.model], one.language, branding, one.digest) for path, one in by_path.items()}
    failures = []
    with closing(issue(run, "Reports", render_pdf, jobs)) as results:
        for path, error in results:
            report = by_path[path]
            if isinstance(error, MissingLibraries):
                raise error
            if error:
                failures.append(f"The report on {report.model} ({report.language}) failed. {explain(error)}")
            else:
                yield report
    run.outcome.unfinished += sorted(failures)


def _summary(run: RunContext, reports: Sequence[Report], new: int) -> str:
    if not reports:
        return "none" if run.options.reports else "none (--no-reports)"
    folder = os.path.commonpath([(run.home.root / report.path).parent for report in reports])
    made = f"{new:,} of them new" if run.options.reports else "none new (--no-reports)"
    return f"{len(reports):,}, {made}, in {folder}"
