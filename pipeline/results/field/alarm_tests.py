"""results.alarm_tests."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import fields
from functools import cache

import polars as pl

from pipeline.common.remarks import Remark
from pipeline.results.helpers.excesses import Trial, cohort_trials, trend_trials
from pipeline.results.helpers.method import Rows, stacked, tabulate
from pipeline.results.helpers.model import EARLIER_LIFE, ByModel, Model
from pipeline.stats.alarms import Excess, Thresholds
from pipeline.stats.estimate import OK, NoEstimate
from pipeline.store.tables import MODEL, Table, count, day, flag, number, probability, text

NEEDS_SALES = NoEstimate(
    Remark(
        "alarms_need_sales",
        "a service log does not show the units at risk; put this model's sales in inbox/sales",
    )
)
NO_DATES = NoEstimate(
    Remark("no_dates_or_lots", "life data have no dates or lots; supply sales and service records")
)
NOT_BOUNDED = NoEstimate(
    Remark("not_bounded", "the rate is not constant, and the data do not bound the Weibull law")
)

KINDS = ("trend", "cohort", "target")

TABLE = Table(
    "results.alarm_tests",
    "One row per test for an alarm, made or skipped. Every model has a row of each kind.",
    (
        MODEL,
        day("month", "A cohort's first sales month; otherwise the cut-off's month."),
        text("kind", "`trend`, `cohort` or `target`."),
        text("subject", "A cohort's lot, or its sales month as YYYY-MM; otherwise empty."),
        text(
            "test", "`latest_months`, `sales_month`, `lot`, `reliability` or `mtbf`; NULL for a whole kind."
        ),
        count("months", "For a trend, how many latest months it spans, the cut-off's included."),
        text("status", "`ok`, or why the test was skipped."),
        count("observed", "The failures that were counted."),
        number("expected", "How many the earlier months, the other cohorts or the requirement would give."),
        probability("p_value", "The chance of so many or more if nothing were amiss."),
        probability(
            "threshold", "The greatest p-value that raises an alarm, given how many tests were made."
        ),
        flag("is_raised", "Whether the test raises an alarm."),
    ),
    group="alarms",
)
INPUTS = {
    "cohorts": """
        select model, in_service, sales_month, lot, has_mixed_lots, watched_to, entry, age, failed, units
        from clean.cohorts
        where is_covered
    """,
    "earlier": EARLIER_LIFE,
    "verdicts": "select * from results.verdict",
    "settings": """
        select model, alarm_settings.*, newest_record from results.models, clean.alarm_settings, clean.cut_off
    """,
}


def compute(
    models: Sequence[Model], cohorts: ByModel, earlier: ByModel, verdicts: ByModel, settings: ByModel
) -> pl.DataFrame:
    @cache
    def trials(model: Model, kind: str) -> list[Trial]:
        if kind == "target":
            return [_target(model, row) for row in verdicts[model.name].iter_rows(named=True)]
        if model.population != "installed_base":
            return [Trial(None, NEEDS_SALES if model.population == "service_log" else NO_DATES)]
        if kind == "cohort":
            return cohort_trials(cohorts[model.name])
        longest, newest = (settings[model.name][name].item() for name in ("trend_months", "newest_record"))
        return list(trend_trials(cohorts[model.name], earlier[model.name], longest, model.cut_off, newest))

    tested: Counter[str] = Counter()
    for model in models:
        for kind in KINDS:
            # The error comes again below, where it is logged and becomes that model's status.
            with suppress(Exception):
                tested[kind] += any(isinstance(trial.result, Excess) for trial in trials(model, kind))

    def rows(model: Model, kind: str) -> Rows:
        own = settings[model.name].row(0, named=True)
        thresholds = Thresholds(*(own[field.name] for field in fields(Thresholds)))
        if kind == "target":
            thresholds = thresholds.for_targets(model.bound_level)
        return stacked([_row(model, trial, thresholds, tested[kind]) for trial in trials(model, kind)])

    return tabulate(TABLE, models, rows, kind=KINDS)


def _target(model: Model, verdict: Rows) -> Trial:
    result: Excess | NoEstimate
    if verdict["status"] != OK:
        result = NoEstimate(verdict["status"])
    elif model.population == "service_log":
        result = NEEDS_SALES
    elif verdict["expected"] is None:
        result = NOT_BOUNDED
    else:
        result = Excess(verdict["observed"], verdict["expected"], verdict["p_value"])
    return Trial(verdict["requirement"], result)


def _row(model: Model, trial: Trial, thresholds: Thresholds, models: int) -> Rows:
    month = trial.month or model.cut_off.replace(day=1)
    row: Rows = {"month": month, "subject": trial.subject, "test": trial.test, "months": trial.months}
    if isinstance(trial.result, NoEstimate):
        return row | {"status": trial.result.status, "is_raised": False}
    return {
        **row,
        **vars(trial.result),
        "status": OK,
        "threshold": thresholds.p_value(models, trial.share),
        "is_raised": thresholds.raises(trial.result, models, trial.share),
    }
