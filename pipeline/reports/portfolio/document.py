"""Render the portfolio PDF. This reads no home and no warehouse, so it can run on another machine."""

from collections.abc import Mapping
from dataclasses import dataclass

from pipeline.reports.data.facts import Facts
from pipeline.reports.portfolio.ranking import groups
from pipeline.reports.render.branding import Branding
from pipeline.reports.render.pdf import gc_paused, lay_out
from pipeline.reports.render.templates import environment
from pipeline.reports.wording.language import Language


@dataclass(frozen=True)
class Portfolio:
    facts: Mapping[str, Facts]
    language: str
    branding: Branding
    digest: str


def portfolio_html(job: Portfolio) -> str:
    ranked = list(groups(job.facts, job.language))
    entries = sorted((entry for group in ranked for entry in group.entries), key=lambda e: e.rank[:2])
    template = environment(Language(job.language), job.branding.overrides).get_template("portfolio.html")
    return template.render(
        models=list(job.facts),
        groups=ranked,
        urgent=[entry for entry in entries if entry.brief.alarms or entry.is_missed],
        cut_off=max((entry.brief.cut_off for entry in entries if entry.brief.cut_off), default=None),
        **job.branding.context(job.digest),
    )


def render_portfolio(job: Portfolio) -> bytes:
    with gc_paused():
        pdf: bytes = lay_out(job.branding, portfolio_html(job)).write_pdf()
    return pdf
