import numpy as np
import polars as pl

from pipeline.common.remarks import Remark
from pipeline.results.helpers.columns import with_limits
from pipeline.results.helpers.families import FAMILIES, Families, Starts
from pipeline.results.helpers.method import NO_ROWS, Rows, method
from pipeline.results.helpers.model import Model
from pipeline.results.helpers.record_models import RECORD_MODELS, RecordModels, corrected_totals
from pipeline.stats.estimate import NEEDS_EXACT_AGES, OK, masked
from pipeline.stats.gamma_bayes import gamma_posterior
from pipeline.store.tables import MONTH, STATUS, count, number, text

NO_FAILURES_YET = Remark(
    "no_failures_yet", "no failures yet; see the family variant or the constant rate's upper limit"
)


@method(
    "results.gamma_bayes",
    "One row per model, variant and month: the gamma posterior of the failure rate at the month's end.",
    MONTH,
    text(
        "variant",
        "`exposure` (the headline), `failures_only` (as published; it overstates the rate) or `family` "
        "(starts from the siblings; only for models with a family).",
    ),
    STATUS,
    number("prior_alpha", "`alpha` of the month before; the start if there is none."),
    number("prior_beta", "`beta` of the month before; the start if there is none."),
    number("alpha", "The posterior's shape: the start plus all failures so far."),
    number("beta", "The posterior's rate parameter: the start plus all time so far."),
    number("rate", "The posterior mean, `alpha` / `beta`."),
    number("variance", "The posterior variance, `alpha` / `beta`²."),
    number("rate_lower", "The lower end of the equal-tailed posterior interval at `interval_level`."),
    number("rate_upper", "Its upper end."),
    number("family_alpha", "`family` only: the start's shape, from the siblings as of that month."),
    number("family_beta", "`family` only: the start's rate parameter."),
    count("siblings", "`family` only: other models with exposure, of the same population and unit."),
    *with_limits(
        number,
        "corrected_rate",
        "`rate` from the corrected totals of `results.monthly_bound`; NULL for `failures_only`.",
    ),
    group="estimates",
    inputs={"families": FAMILIES, "records": RECORD_MODELS},
    variants={"variant": ("exposure", "failures_only", "family")},
)
def compute(model: Model, variant: str, families: Families, records: RecordModels) -> Rows:
    if variant == "family" and model.family is None:
        return NO_ROWS
    if model.has_intervals:
        return {"month": model.months["month"].to_numpy(), "status": NEEDS_EXACT_AGES.status}
    starts = families.starts(model) if variant == "family" else Starts.flat(model.months.height)
    if variant == "failures_only":
        return _updates(model, model.months, "failed_exposure", starts)
    rows = _updates(model, model.months, "exposure", starts)
    corrected = (
        _updates(model, corrected_totals(model, records), "exposure", starts)
        if records.flawed(model)
        else rows
    )
    rows |= {f"corrected_{name}": corrected[name] for name in ("rate", "rate_lower", "rate_upper")}
    if variant != "family":
        return rows
    return rows | {
        "family_alpha": masked(starts.alpha, is_started := starts.status == OK),
        "family_beta": masked(starts.beta, is_started),
        "siblings": starts.siblings,
    }


def _updates(model: Model, months: pl.DataFrame, time: str, starts: Starts) -> Rows:
    is_started = starts.status == OK
    posterior = gamma_posterior(
        months["failures"], months[time], model.interval_level, starts.alpha, starts.beta
    )
    figures = {
        "alpha": posterior.alpha,
        "beta": posterior.beta,
        "rate": posterior.rate,
        "variance": posterior.variance,
        "rate_lower": posterior.lower,
        "rate_upper": posterior.upper,
    }
    follows = np.append(False, is_started)[:-1]
    for name, start in (("alpha", starts.alpha), ("beta", starts.beta)):
        figures[f"prior_{name}"] = np.where(follows, np.append(0, figures[name])[:-1], start)
    if not is_started.all():
        figures = {name: np.ma.MaskedArray(values, mask=~is_started) for name, values in figures.items()}
    status = starts.status.copy()
    status[is_started & posterior.rate.mask] = NO_FAILURES_YET
    return {"month": model.months["month"].to_numpy(), "status": status, **figures}
