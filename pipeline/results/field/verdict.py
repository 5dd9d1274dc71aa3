from dataclasses import asdict, replace

import polars as pl

from pipeline.common.remarks import Remark
from pipeline.common.units import HOURS_A_YEAR
from pipeline.results.field.monthly_bound import NO_RATED_LIFE
from pipeline.results.helpers.method import NO_ROWS, Rows, method
from pipeline.results.helpers.model import Model
from pipeline.stats.estimate import OK, NoEstimate
from pipeline.stats.exponential import ExponentialFit, fit_exponential
from pipeline.stats.verdict import (
    MET,
    NOT_MET,
    NOT_YET_SHOWN,
    Verdict,
    constant_rate_verdict,
    mtbf_verdict,
    under_wear_out,
    weibull_verdict,
)
from pipeline.stats.weibull.fit import SHAPE_UNBOUNDED, SHAPE_VANISHES, WeibullFit, constant_rate_test
from pipeline.stats.weibull.law import FAR_BEYOND, is_extrapolated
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
    """
}


@method(
    "results.verdict",
    "One row per model and requirement, or one with a status for a model that has none. "
    "It rests on the data alone, never on the design estimate.",
    text("requirement", "`reliability`, over the rated life, or `mtbf`, in hours."),
    STATUS,
    text("verdict", f"`{MET}`, `{NOT_MET}` or `{NOT_YET_SHOWN}`."),
    number("required", "The configured requirement."),
    text("basis", "The law behind the deciding bound: `constant_rate` or `weibull`."),
    number("estimate", "The estimate of the required figure; NULL for an MTBF without failures."),
    number("lower_bound", "One-sided at `bound_level`. The requirement is met if this reaches it."),
    number("upper_bound", "One-sided at `bound_level`. It is not met if this falls short of it."),
    number(
        "exposure_needed",
        f"For `{NOT_YET_SHOWN}`: the further exposure without a failure, in the model's unit, that would "
        "show it. NULL where the rate is not constant, since it then depends on the units' ages.",
    ),
    text("rate_change", f"`{RISING}` or `{FALLING}` with age if a constant rate is rejected; else NULL."),
    flag("is_extrapolated", f"Whether the rated life is over {FAR_BEYOND} times the oldest unit's age."),
    text("caveat", "What the verdict describes, where that is not the whole fleet."),
    count("observed", "The model's failures."),
    number("expected", "The failures that a model just meeting the requirement would have had."),
    probability("p_value", "The chance of data this bad or worse from such a model."),
    group="alarms",
    inputs=_INPUTS,
    variants={"requirement": ("reliability", "mtbf", None)},
)
def compute(model: Model, requirement: str | None, requirements: pl.DataFrame) -> Rows:
    own = requirements.row(0, named=True)
    if requirement is None:
        return NO_ROWS if any(own.values()) else {"status": NO_REQUIREMENT}
    if not (required := own[requirement]):
        return NO_ROWS
    fit, change = fit_exponential(model.life), _rate_change(model)
    judge = _mtbf if requirement == "mtbf" else _reliability
    verdict = fit if isinstance(fit, NoEstimate) else judge(model, fit, required, change)
    if isinstance(verdict, NoEstimate):
        return {"status": verdict.status, "required": required}
    is_open = verdict.outcome == NOT_YET_SHOWN
    return asdict(verdict) | {
        "status": OK,
        "verdict": verdict.outcome,
        "exposure_needed": verdict.exposure_needed if is_open and not change else None,
        "rate_change": change,
        "is_extrapolated": requirement != "mtbf" and is_extrapolated(model.rated_life or 0, model.life),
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
    model: Model, fit: ExponentialFit, required: float, change: str | None
) -> Verdict | NoEstimate:
    if model.rated_life is None:
        return NoEstimate(NO_RATED_LIFE)
    constant = constant_rate_verdict(fit, model.rated_life, required, model.bound_level)
    if not change:
        return constant
    law, age = model.weibull_fit, model.rated_life
    if isinstance(law, WeibullFit) and (found := weibull_verdict(law, age, required, model.bound_level)):
        return found
    return replace(constant, estimate=None, lower_bound=None, upper_bound=None, expected=None, p_value=None)


def _mtbf(model: Model, fit: ExponentialFit, required: float, change: str | None) -> Verdict | NoEstimate:
    if model.year is None:
        return NOT_TIME
    hours = HOURS_A_YEAR / model.year
    verdict = mtbf_verdict(fit, required / hours, model.bound_level)
    if change == RISING:
        verdict = under_wear_out(verdict, model.weibull_fit, model.bound_level)
    estimate, lower, upper = (
        mtbf and mtbf * hours for mtbf in (verdict.estimate, verdict.lower_bound, verdict.upper_bound)
    )
    return replace(verdict, required=required, estimate=estimate, lower_bound=lower, upper_bound=upper)
