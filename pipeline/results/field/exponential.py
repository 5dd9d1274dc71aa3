from functools import partial

from pipeline.common.remarks import Remark
from pipeline.results.helpers.columns import KEY_RELIABILITIES, key_reliabilities, limited, with_limits
from pipeline.results.helpers.method import Rows, method
from pipeline.results.helpers.model import Model
from pipeline.results.helpers.notes import NOTE, note, unknown_ages_note, unwatched_note
from pipeline.stats.estimate import OK, NoEstimate
from pipeline.stats.exponential import fit_exponential
from pipeline.stats.weibull.fit import constant_rate_test
from pipeline.stats.weibull.grouped import interval_exponential
from pipeline.store.tables import STATUS, flag, number, probability


@method(
    "results.exponential",
    "One row per model: the constant failure rate by maximum likelihood, and whether the data reject it.",
    STATUS,
    *with_limits(number, "rate", "Failures over the exposure of all units; for intervals, the grouped ML."),
    *with_limits(number, "mtbf", "1 / `rate`; NULL without failures."),
    number("mtbf_bound", "The one-sided lower bound on the MTBF at `bound_level`."),
    *with_limits(probability, "annual_failure_rate", "The probability of failing within a year."),
    *KEY_RELIABILITIES,
    number("lr_statistic", "Twice the log-likelihood that the Weibull fit gains over a constant rate."),
    probability("lr_p_value", "The p-value of `lr_statistic`; NULL without a Weibull fit."),
    flag("constant_rate_rejected", "Whether `lr_p_value` is below 1 − `interval_level`."),
    NOTE,
    group="estimates",
)
def compute(model: Model) -> Rows:
    estimate = interval_exponential if model.has_intervals else fit_exponential
    fit, level = estimate(model.life), model.interval_level
    if isinstance(fit, NoEstimate):
        return {"status": fit.status}
    row = {
        "status": OK,
        **limited("rate", fit.rate, fit.rate_limits(level)),
        **limited("mtbf", fit.mtbf, fit.mtbf_limits(level)),
        "mtbf_bound": fit.mtbf_bound(model.bound_level),
        **key_reliabilities(model, fit.reliability, partial(fit.reliability_limits, level=level)),
    }
    if year := model.year:
        limits = fit.failure_probability_limits(year, level)
        row |= limited("annual_failure_rate", fit.failure_probability(year), limits)

    caveat = None
    if not fit.failures:
        caveat = Remark(
            "zero_rate", "With no failures the rate is 0 and the MTBF has no estimate: rely on the limits."
        )
    elif isinstance(model.weibull_fit, NoEstimate):
        caveat = Remark("untested_rate", "There is no Weibull fit to test the constant rate against.")
    else:
        test = constant_rate_test(model.weibull_fit)
        row |= {
            "lr_statistic": test.statistic,
            "lr_p_value": test.p_value,
            "constant_rate_rejected": test.p_value < 1 - level,
        }
    return row | {"note": note(caveat, unwatched_note(model), unknown_ages_note(model))}
