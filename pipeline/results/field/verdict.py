import math
from dataclasses import asdict, replace
from typing import NamedTuple

import polars as pl

from pipeline.common.remarks import Remark
from pipeline.common.units import HOURS_A_YEAR
from pipeline.results.field.module_product import product_of
from pipeline.results.field.monthly_bound import NO_RATED_LIFE
from pipeline.results.helpers.evidence import EVIDENCE
from pipeline.results.helpers.method import NO_ROWS, Rows, method
from pipeline.results.helpers.model import Model
from pipeline.results.helpers.module_failures import FAILURES
from pipeline.stats.estimate import OK, NoEstimate
from pipeline.stats.evidence import Evidence, guarded
from pipeline.stats.exponential import ExponentialFit, fit_exponential
from pipeline.stats.verdict import (
    CONSTANT_RATE,
    MET,
    NOT_MET,
    NOT_YET_SHOWN,
    WEIBULL,
    Verdict,
    constant_rate_verdict,
    kaplan_meier_verdict,
    mtbf_verdict,
    product_verdict,
    under_wear_out,
    weibull_verdict,
)
from pipeline.stats.weibull.fit import SHAPE_UNBOUNDED, SHAPE_VANISHES, WeibullFit, constant_rate_test
from pipeline.stats.weibull.law import FAR_BEYOND
from pipeline.store.tables import STATUS, count, flag, number, probability, text

NO_REQUIREMENT = Remark(
    "no_requirement", "no requirement to judge against; set required_reliability or required_mtbf_hours"
)
NOT_TIME = NoEstimate.because(
    "mtbf_not_time", "this model's ages are not in time, so they give no MTBF in hours"
)
SERVICE_LOG_ONLY = Remark(
    "service_log_only",
    "this describes only devices that came in for service, which fail far more often than the fleet; "
    "supply sales to judge the fleet",
)
RISING, FALLING = "rising", "falling"

# Fewer than this can all fall at the greatest or least age by chance.
_FEWEST_TO_REJECT = 3

_INPUTS = {
    "requirements": """
        select model, required_reliability as reliability, required_mtbf_hours as mtbf
        from clean.model_settings
    """,
    "records": EVIDENCE,
    "failures": FAILURES,
    "doubted": """
        select model, if(law = 'exponential', 'constant_rate', law) as basis
        from results.laws where is_in_doubt
        union all
        select model, 'modules' from results.module_product where is_in_doubt
    """,
}


class _Judged(NamedTuple):
    verdict: Verdict
    age: float
    """The end of the span that the requirement covers."""
    is_in_doubt: bool


@method(
    "results.verdict",
    "One row per model and requirement, or one with a status for a model that has none. "
    "It rests on the data alone, never on the design estimate.",
    text("requirement", "`reliability`, over the rated life, or `mtbf`, in hours."),
    STATUS,
    text("verdict", f"`{MET}`, `{NOT_MET}` or `{NOT_YET_SHOWN}`."),
    number("required", "The configured requirement."),
    text("basis", "What gives the deciding bound: `constant_rate`, `weibull`, `modules` or `kaplan_meier`."),
    number("estimate", "The estimate of the required figure; NULL for an MTBF without failures."),
    number("lower_bound", "One-sided at `bound_level`. To be met, the requirement must not exceed it."),
    number("upper_bound", "One-sided at `bound_level`. It is not met if this falls short of it."),
    number(
        "exposure_needed",
        f"For `{NOT_YET_SHOWN}`: the further exposure without a failure, in the model's unit, that would "
        "show it. NULL where the rate is not constant, or `withheld_status` stands in the way.",
    ),
    text("withheld_status", f"Why the verdict can't be `{MET}` whatever the lower bound; else NULL."),
    number("age_needed", f"For `{NOT_YET_SHOWN}` where `is_extrapolated`: the age that units must reach."),
    text("rate_change", f"`{RISING}` or `{FALLING}` with age if a constant rate is rejected; else NULL."),
    flag(
        "is_extrapolated",
        f"Whether the rated life, or a shorter required MTBF, is over {FAR_BEYOND} times the oldest age.",
    ),
    text("caveat", "What the verdict describes, where that is not the whole fleet."),
    count("observed", "The model's failures."),
    number("expected", "The failures that a model just meeting the requirement would have had."),
    probability("p_value", "The chance of data this bad or worse from such a model."),
    group="alarms",
    inputs=_INPUTS,
    variants={"requirement": ("reliability", "mtbf", None)},
)
def compute(
    model: Model,
    requirement: str | None,
    requirements: pl.DataFrame,
    records: pl.DataFrame,
    failures: pl.DataFrame,
    doubted: pl.DataFrame,
) -> Rows:
    own = requirements.row(0, named=True)
    if requirement is None:
        return NO_ROWS if any(own.values()) else {"status": NO_REQUIREMENT}
    if not (required := own[requirement]):
        return NO_ROWS
    fit, change, is_mtbf = fit_exponential(model.life), _rate_change(model), requirement == "mtbf"
    if isinstance(fit, NoEstimate):
        return {"status": fit.status, "required": required}
    doubts = {basis for (basis,) in doubted.iter_rows()}
    found = (
        _mtbf(model, fit, required, change, doubts)
        if is_mtbf
        else _reliability(model, fit, required, change, doubts, failures)
    )
    if isinstance(found, NoEstimate):
        return {"status": found.status, "required": required}
    evidence = Evidence(**records.row(0, named=True), is_in_doubt=found.is_in_doubt)
    if isinstance(verdict := guarded(found.verdict, evidence, found.age, is_mtbf), NoEstimate):
        return {"status": verdict.status, "required": required}
    row, is_open = asdict(verdict), verdict.outcome == NOT_YET_SHOWN
    withheld = row.pop("withheld")
    return row | {
        "status": OK,
        "verdict": verdict.outcome,
        "withheld_status": withheld,
        "exposure_needed": verdict.exposure_needed if is_open and not change else None,
        "rate_change": change,
        "is_extrapolated": evidence.age_needed(found.age) is not None,
        "caveat": SERVICE_LOG_ONLY if model.population == "service_log" else None,
        "observed": model.life.failures,
    }


def _rate_change(model: Model) -> str | None:
    fit = model.weibull_fit
    if isinstance(fit, NoEstimate):
        limiting = {SHAPE_UNBOUNDED: RISING, SHAPE_VANISHES: FALLING}
        return limiting.get(fit) if model.life.failures >= _FEWEST_TO_REJECT else None
    if constant_rate_test(fit).p_value >= 1 - model.interval_level:
        return None
    return RISING if fit.shape > 1 else FALLING


def _reliability(
    model: Model,
    fit: ExponentialFit,
    required: float,
    change: str | None,
    doubts: set[str],
    failures: pl.DataFrame,
) -> _Judged | NoEstimate:
    if (age := model.rated_life) is None:
        return NoEstimate(NO_RATED_LIFE)
    level, law = model.bound_level, model.weibull_fit
    verdict = constant_rate_verdict(fit, age, required, level)
    if not isinstance(product := product_of(model, failures), NoEstimate):
        verdict = product_verdict(product, age, required, level)
    elif change:
        found = weibull_verdict(law, age, required, level) if isinstance(law, WeibullFit) else None
        verdict = found or Verdict(CONSTANT_RATE, required, None, None, None, None, None)
    if verdict.basis in doubts:
        verdict = kaplan_meier_verdict(model.life, age, required, level) or verdict
    return _Judged(verdict, age, verdict.basis in doubts)


def _mtbf(
    model: Model, fit: ExponentialFit, required: float, change: str | None, doubts: set[str]
) -> _Judged | NoEstimate:
    """Judge an MTBF, as a claim on the rated life or, if that is shorter, on a life as long as the MTBF."""
    if model.year is None:
        return NOT_TIME
    hours = HOURS_A_YEAR / model.year
    verdict = mtbf_verdict(fit, required / hours, model.bound_level)
    if change == RISING:
        verdict = under_wear_out(verdict, model.weibull_fit, model.bound_level)
    estimate, lower, upper = (
        mtbf and mtbf * hours for mtbf in (verdict.estimate, verdict.lower_bound, verdict.upper_bound)
    )
    verdict = replace(verdict, required=required, estimate=estimate, lower_bound=lower, upper_bound=upper)
    # Under a falling rate the average so far errs on the safe side, whatever the law.
    is_in_doubt = change != FALLING and (WEIBULL if change else CONSTANT_RATE) in doubts
    return _Judged(verdict, min(required / hours, model.rated_life or math.inf), is_in_doubt)
