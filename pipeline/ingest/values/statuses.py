"""Decide whether a visit was a failure, and whether the device was at fault."""

from collections import Counter

import polars as pl

from pipeline.common.spelling import tidy
from pipeline.common.words import word_lists
from pipeline.ingest.context import Context, shown, toml_value
from pipeline.ingest.privacy import is_contact, quoted
from pipeline.ingest.values.distinct import Distinct
from pipeline.ingest.values.status_text import (
    DOUBTFUL,
    LONGEST_STATUS,
    UNKNOWN,
    as_phrases,
    blame,
    built_in,
    classify,
    words_of,
)
from pipeline.ingest.vocabulary import bare, is_placeholder

_MOST_HINTS = 20
_UNSETTLED = (UNKNOWN, DOUBTFUL)


def read_verdicts(rows: pl.DataFrame, context: Context) -> pl.DataFrame:
    """Return each visit's `is_failure`, `is_external` and `problem`. With a problem, the first is null."""
    own = context.config.words
    lists = {"failure": own.failure, "not_device_fault": own.not_device_fault, "not_failure": own.not_failure}
    # A user's "cancelled" may undo the "repair" beside it, which "test" can't.
    phrases = built_in() | {
        said: "no_fault" if name == "not_failure" != built_in().get(said) else name
        for said, name in as_phrases(lists).items()
    }
    statuses = Distinct(rows["status"])
    verdict = statuses.spread(classify(status, phrases) for status in statuses.values)
    _hint_statuses(rows["status"], verdict, context)
    if context.settings.all_failures:
        verdict = verdict.replace(UNKNOWN, "failure")
    cause = _read_causes(rows["cause"], verdict == "failure", context)
    has_failed = verdict.is_in(["failure", "not_device_fault"]) & (cause != "no_fault")
    if context.settings.all_failures:
        comment = rows["comment"].str.strip_chars(" .").str.to_lowercase()
        no_fault = comment.is_in(word_lists("statuses")["no_fault"]).fill_null(False)
        has_failed &= ~(no_fault & rows["status"].is_null())
    is_external = has_failed & ((verdict == "not_device_fault") | (cause == "not_device_fault"))
    problem = pl.when(verdict.is_in(_UNSETTLED)).then(statuses.spread(map(_problem, statuses.values)))
    is_failure = pl.when(problem.is_null()).then(has_failed & ~is_external)
    return pl.select(is_failure=is_failure, is_external=is_external, problem=problem)


def _read_causes(column: pl.Series, has_failed: pl.Series, context: Context) -> pl.Series:
    """Classify each row's cause, which counts against the device unless it plainly says otherwise."""
    own, causes = context.config.words, Distinct(column)
    phrases = built_in() | as_phrases({"not_device_fault": own.not_device_fault})
    cleared = as_phrases({"no_fault": own.not_failure})
    blames = [blame(cause, phrases) for cause in causes.values]
    blames = [
        cleared.get(words_of(cause), meaning) if meaning == "maybe_no_fault" else meaning
        for cause, meaning in zip(causes.values, blames, strict=True)
    ]
    blamed = causes.spread(blames)
    for doubt, entry in (("maybe_not_device_fault", "not_device_fault"), ("maybe_no_fault", "not_failure")):
        if doubt in blames and (common := _commonest(column.filter(has_failed & (blamed == doubt)))):
            context.hint(
                f"Doubtful causes that count against the device, with their rows: {_listing(common)}. "
                "List only those that should not.",
                f"[words]\n{entry} = {toml_value([*getattr(own, entry), *common])}",
            )
    return blamed


def _problem(status: str) -> str:
    if not bare(status):
        return "status is empty. Fill it in, or set all_failures = true if every row is a failure."
    return f"status {quoted(status)} is not known. Add it to failure or not_failure under [words]."


def _hint_statuses(statuses: pl.Series, verdict: pl.Series, context: Context) -> None:
    own = context.config.words
    if context.settings.all_failures and (assumed := _commonest(statuses.filter(verdict == UNKNOWN))):
        context.warnings.append(
            f"Unknown statuses that all_failures counts as failures, with their rows: {_listing(assumed)}. "
            "List each under failure or not_failure in [words]."
        )
    if common := _commonest(statuses.filter(verdict.is_in(_UNSETTLED))):
        context.hint(
            f"Unknown statuses, with their rows: {_listing(common)}. Move any that is no failure to "
            "not_failure.",
            f"[words]\nfailure = {toml_value([*own.failure, *common])}\n"
            f"not_failure = {toml_value(own.not_failure)}",
        )


def _commonest(column: pl.Series) -> dict[str, int]:
    """Return the commonest cells that can be quoted, with their numbers of rows."""
    cells, counts = Distinct(column), Counter[str]()
    for text, rows in zip(cells.values, cells.counts(), strict=True):
        counts[tidy(bare(text))] += rows
    return {
        text: rows
        for text, rows in counts.most_common(_MOST_HINTS)
        if not is_placeholder(text) and len(text) <= LONGEST_STATUS and not is_contact(text)
    }


def _listing(counts: dict[str, int]) -> str:
    return ", ".join(f"{shown(text)} ({rows:,})" for text, rows in counts.items())
