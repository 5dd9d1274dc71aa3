"""Give page 1 of a model's report in brief, as plain text that the portfolio and the mail repeat."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import NamedTuple

from pipeline.reports.data.facts import Facts, Row
from pipeline.reports.summary import findings, flaws, headline, lab_design, outlook
from pipeline.reports.summary.cautions import cautions
from pipeline.reports.summary.contradiction import contradiction
from pipeline.reports.summary.key_figures import KeyFigure, key_figures
from pipeline.reports.wording.language import Language
from pipeline.reports.wording.pieces import Figure, plain
from pipeline.reports.wording.view import View


class AlarmText(NamedTuple):
    kind: str
    subject: str
    title: str
    evidence: str


class VerdictText(NamedTuple):
    outcome: str
    word: str
    sentence: str
    """The verdict's sentence, followed by its cautions."""


@dataclass(frozen=True)
class Brief:
    population: str
    cut_off: date | None
    units: int
    failures: int
    rejected_rows: int
    finding: str
    alarms: Sequence[AlarmText] = ()
    verdicts: Sequence[VerdictText] = ()
    cautions: Sequence[str] = ()
    figures: Sequence[KeyFigure] = ()
    forecast: str = ""
    marks: str = ""
    """The marks on the figures and the forecast, each of which needs its footnote."""
    uncounted_repairs: int = 0


def brief(facts: Facts, language: str) -> Brief:
    return brief_of(View(facts, Language(language)))


def brief_of(view: View) -> Brief:
    counted = view.model if view.is_field else view.facts.last("acceleration")
    start = partial(
        Brief,
        population=view.model["population"],
        cut_off=view.model["cut_off"],
        units=counted.get("units", 0),
        failures=counted.get("failures", 0),
        rejected_rows=view.facts.last("data_quality")["rejected_rows"],
        uncounted_repairs=view.facts.last("data_quality")["uncounted_repairs"],
    )
    if not view.is_field:
        finding, *rest = lab_design.sentences(view)
        return start(finding=finding, cautions=rest, figures=lab_design.key_figures(view))
    figures, forecast = key_figures(view), outlook.totals(view)
    statements = *flaws.design_change(view), contradiction(view), flaws.allowance(view)
    return start(
        finding=headline.finding(view),
        alarms=[_alarm(view, row) for row in findings.alarms(view)],
        verdicts=[_verdict(view, row) for row in findings.verdicts(view)],
        cautions=[*filter(None, statements), *cautions(view)],
        figures=figures,
        forecast=_forecast(view, forecast) if forecast else "",
        marks="".join([*(each.figure.marks for each in figures), *(row[1].marks for row in forecast)]),
    )


def _alarm(view: View, row: Row) -> AlarmText:
    title, evidence = findings.alarm_title(view, row), findings.alarm_sentence(view, row)
    return AlarmText(row["kind"], row["subject"], title, evidence)


def _verdict(view: View, row: Row) -> VerdictText:
    lines = findings.verdict_sentence(view, row), *findings.verdict_cautions(view, row)
    return VerdictText(row["verdict"], findings.verdict_word(view, row), " ".join(lines))


def _forecast(view: View, rows: Sequence[tuple[str, Figure, Figure]]) -> str:
    _ = view.language.gettext
    heading, level = _("The next 12 months"), view.limits.lower()
    covered = _("In warranty").lower()
    lines = [f"{label}: {plain(whole)}; {covered}: {plain(part)}." for label, whole, part in rows]
    return " ".join([f"{heading} ({level}).", *lines, *outlook.forecast_cautions(view)])
