"""The trend and cohort tests of one installed base."""

from calendar import monthrange
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import polars as pl

from pipeline.results.model import life_data
from pipeline.stats.alarms import Excess, cohort_tests, trend_share, trend_test
from pipeline.stats.estimate import NoEstimate
from pipeline.stats.weibull.posterior import weibull_posterior

NOTHING_EARLIER = NoEstimate("no unit had any time in service before these months")
NOTHING_RECENT = NoEstimate("no sold unit was at risk in these months")
NO_COMPARISON = NoEstimate("no other units were at risk at the ages at which units failed")
NO_FAILURES = NoEstimate("no sold unit has failed yet, so there is nothing to compare")
NO_LOTS = NoEstimate("no lots are known; add a lot column to the sales")
MIXED_LOTS = NoEstimate(
    "failures can't be traced to lots sold as quantities in one month; supply sales by serial"
)


@dataclass(frozen=True)
class Trial:
    test: str | None
    result: Excess | NoEstimate
    share: float = 1
    """Of the model's allowance for false alarms of this kind."""
    month: date | None = None
    subject: str = ""
    months: int | None = None


def trend_trials(
    cohorts: pl.DataFrame, earlier: pl.DataFrame, longest: int, cut_off: date, newest_record: date | None
) -> Iterator[Trial]:
    elapsed = cut_off.day / monthrange(cut_off.year, cut_off.month)[1]
    ends_on_failure = (
        cut_off == newest_record and not cohorts.filter(failed=True, watched_to=cut_off).is_empty()
    )
    for months in range(1, longest + 1):
        before = earlier.filter(months_back=months)
        result = _trend(cohorts, before, cut_off, ends_on_failure)
        yield Trial("latest_months", result, trend_share(months, longest, elapsed), months=months)


def _trend(
    cohorts: pl.DataFrame, before: pl.DataFrame, cut_off: date, ends_on_failure: bool
) -> Excess | NoEstimate:
    if isinstance(posterior := weibull_posterior(life_data(before)), NoEstimate):
        return NOTHING_EARLIER
    as_of: date = before["as_of"][0]
    age_then = (as_of - pl.col("in_service")).dt.total_hours()
    at_risk = cohorts.filter(pl.col("watched_to") > as_of).with_columns(
        entry=pl.max_horizontal("entry", age_then)
    )
    recent = life_data(at_risk)
    if not recent.exposure:
        return NOTHING_RECENT
    return trend_test(posterior, recent, (cut_off - as_of).days, ends_on_failure)


def cohort_trials(cohorts: pl.DataFrame) -> list[Trial]:
    if not cohorts["failed"].any():
        return [Trial("sales_month", NO_FAILURES)]
    found = [*_against_the_rest(cohorts, "sales_month"), *_against_the_rest(cohorts, "lot")]
    share = 1 / max(1, sum(excess is not None for *_, excess in found))
    trials = [Trial(test, excess or NO_COMPARISON, share, month, name) for test, name, month, excess in found]
    if cohorts["has_mixed_lots"].any():
        trials.append(Trial("lot", MIXED_LOTS))
    elif cohorts["lot"].is_null().all():
        trials.append(Trial("lot", NO_LOTS))
    return trials


def _against_the_rest(cohorts: pl.DataFrame, key: str) -> Iterator[tuple[str, str, date, Excess | None]]:
    """Units without a lot are cohort 0: part of the rest, and not tested."""
    named = cohorts.drop_nulls(key).group_by(key).agg(month=pl.col("sales_month").min()).sort(key)
    if named.is_empty():
        return
    entry, age, failed, units = (cohorts[name].to_numpy() for name in ("entry", "age", "failed", "units"))
    excesses = cohort_tests(entry, age, failed, units, cohorts[key].rank("dense").fill_null(0).to_numpy())
    for (name, month), excess in zip(named.iter_rows(), excesses[1:], strict=True):
        yield key, name if key == "lot" else f"{month:%Y-%m}", month, excess
