"""Whether a visit was a failure, and whether the device was at fault."""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cache
from itertools import compress

import polars as pl

from pipeline.ingest.context import Context, shown, toml_value
from pipeline.ingest.reading import Hint
from pipeline.ingest.values.distinct import Distinct
from pipeline.ingest.vocabulary import bare, is_placeholder, word_lists, words
from pipeline.spelling import tidy

Phrases = dict[tuple[str, ...], str]
"""A phrase's words -> the list that it is in."""

_LISTS = ("failure", "not_failure", "no_fault", "not_device_fault")
_LONGEST_STATUS = 200
_MOST_HINTS = 20
_UNKNOWN = "unknown"
_CONTRADICTORY = "contradictory"


def read_verdicts(rows: pl.DataFrame, context: Context) -> pl.DataFrame:
    """`is_failure`, `is_external` and `problem`."""
    own = context.config.words
    lists = {"failure": own.failure, "not_device_fault": own.not_device_fault, "not_failure": own.not_failure}
    # A user's "cancelled" may undo the "repair" beside it, which "test" can't.
    phrases = _built_in() | {
        said: "no_fault" if name == "not_failure" != _built_in().get(said) else name
        for said, name in _phrases(lists).items()
    }
    statuses, causes = Distinct(rows["status"]), Distinct(rows["cause"])
    verdicts = [_classify(status, phrases) for status in statuses.values]
    if context.settings.all_failures:
        verdicts = ["failure" if verdict == _UNKNOWN else verdict for verdict in verdicts]
    unsure = [verdict in (_UNKNOWN, _CONTRADICTORY) for verdict in verdicts]
    _hint(compress(zip(statuses.values, statuses.counts(), strict=True), unsure), context)

    verdict = statuses.spread(verdicts, pl.String)
    cause_phrases = _built_in() | _phrases({"not_device_fault": own.not_device_fault})
    cause = causes.spread((_blame(cause, cause_phrases) for cause in causes.values), pl.String)
    has_failed = verdict.is_in(["failure", "not_device_fault"]) & (cause != "no_fault")
    if context.settings.all_failures:
        comment = rows["comment"].str.strip_chars(" .").str.to_lowercase()
        no_fault = comment.is_in(word_lists("statuses")["no_fault"]).fill_null(False)
        has_failed &= ~(no_fault & rows["status"].is_null())
    is_external = has_failed & ((verdict == "not_device_fault") | (cause == "not_device_fault"))
    problems = (
        _problem(s) if is_unsure else None for s, is_unsure in zip(statuses.values, unsure, strict=True)
    )
    return pl.DataFrame(
        {
            "is_failure": has_failed & ~is_external,
            "is_external": is_external,
            "problem": statuses.spread(problems, pl.String),
        }
    )


def _classify(status: str, phrases: Phrases) -> str:
    said = _words(status)
    if said in phrases:
        return phrases[said]
    found, rest = _match(said, phrases)
    is_doubted = not rest.isdisjoint(_single_words("doubt"))
    if "no_fault" in found:
        return _CONTRADICTORY if "failure" in found or is_doubted else "no_fault"
    if found == {"not_failure"} and rest <= _single_words("harmless"):
        return "not_failure"
    if is_doubted or len(status) > _LONGEST_STATUS:
        return _UNKNOWN
    return next((name for name in ("not_device_fault", "failure") if name in found), _UNKNOWN)


def _blame(cause: str, phrases: Phrases) -> str:
    """A cause counts against the device unless it plainly says otherwise."""
    found, rest = _match(_words(cause), phrases)
    if "not_device_fault" in found and rest.isdisjoint(_single_words("doubt")):
        return "not_device_fault"
    return "no_fault" if found == {"no_fault"} and not rest else "device"


def _words(cell: str) -> tuple[str, ...]:
    text = bare(cell)[:_LONGEST_STATUS]
    return words(text) or tuple(text.split())


def _match(said: tuple[str, ...], phrases: Phrases) -> tuple[set[str], set[str]]:
    """The lists whose phrases occur, the longest first, and the words left over."""
    found, rest, start = set(), set(), 0
    while start < len(said):
        end = next((end for end in range(len(said), start, -1) if said[start:end] in phrases), None)
        if end:
            found.add(said[start:end])
        else:
            rest.add(said[start])
        start = end or start + 1
    vague = {(word,) for word in _single_words("only_alone")} if rest else set()
    return {phrases[phrase] for phrase in found - vague}, rest


def _problem(status: str) -> str:
    if not bare(status):
        return "status is empty. Fill it in, or set all_failures = true if every row is a failure."
    return f"status {shown(status)} is not known. Add it to failure or not_failure under [words]."


def _hint(unknown: Iterable[tuple[str, int]], context: Context) -> None:
    counts: Counter[str] = Counter()
    for status, rows in unknown:
        counts[tidy(bare(status))] += rows
    common = [
        s for s, _ in counts.most_common(_MOST_HINTS) if not is_placeholder(s) and len(s) <= _LONGEST_STATUS
    ]
    if common:
        listed = ", ".join(f"{shown(status)} ({counts[status]:,})" for status in common)
        context.hints.append(
            Hint(
                f"Unknown statuses, with their rows: {listed}. Move any that is no failure to not_failure.",
                f"[words]\nfailure = {toml_value([*context.config.words.failure, *common])}\n"
                f"not_failure = {toml_value(context.config.words.not_failure)}",
            )
        )


def _phrases(lists: Mapping[str, Iterable[str]]) -> Phrases:
    return {said: name for name, phrases in lists.items() for phrase in phrases if (said := _words(phrase))}


@cache
def _built_in() -> Phrases:
    return _phrases({name: word_lists("statuses")[name] for name in _LISTS})


@cache
def _single_words(name: str) -> frozenset[str]:
    return frozenset(word for phrase in word_lists("statuses")[name] for word in words(phrase))
