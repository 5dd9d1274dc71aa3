import polars as pl

from pipeline.common.remarks import Remark
from pipeline.results.helpers.columns import limited, with_limits
from pipeline.results.helpers.method import Rows, method, stacked
from pipeline.results.helpers.model import Model
from pipeline.results.helpers.module_failures import FAILURES, NO_MODULES, OTHER, modules_of
from pipeline.stats.estimate import NEEDS_EXACT_AGES, OK, NoEstimate
from pipeline.stats.weibull.fit import fit_likelihood
from pipeline.stats.weibull.law import FAR_BEYOND, is_extrapolated
from pipeline.stats.weibull.likelihood import Likelihood
from pipeline.stats.weibull.limits import LikelihoodRegion
from pipeline.store.tables import count, flag, number, probability, text

NO_FAILURES = Remark("no_module_failures", "no failures, so there is nothing to divide among modules")
NO_OWN_FAILURES = Remark("no_own_failures", "no first failure is put down to this module")

_INPUTS = {
    "failures": FAILURES,
    "repairs": """
        select model, module, count(*) filter (is_primary) as repairs, count(*) as repairs_naming
        from clean.visit_modules
        where is_observed
        group by all
    """,
}


@method(
    "results.modules",
    "One row per model and module, in Pareto order: its share of the first failures, and a Weibull fit "
    "in which other modules' failures are suspensions. A model without failures has one row, with no module.",
    text("module", "The module, or a life file's mode; `other` for failures that name none."),
    count("rank", "From 1, by falling `failures`; `other` comes last."),
    count("failures", "First failures put down to the module. They add up to the model's failures."),
    probability("share", "Their share of the model's failures."),
    probability("cumulative_share", "The share of this module and those ranked before it."),
    number("rate", "`failures` over the model's exposure; NULL where that is."),
    count("repairs", "Observed repairs put down to the module, repeats included; NULL for life data."),
    count("repairs_naming", "Observed repairs that name it, first or not: the demand for spare parts."),
    text("status", "`ok`, or why there is no fit."),
    *with_limits(number, "shape", "The Weibull shape of this module's failures."),
    number("scale", "The age by which 63.2% would have failed if no other module did."),
    flag("scale_extrapolated", f"Whether the scale is over {FAR_BEYOND} times the oldest unit's age."),
    group="failure_analysis",
    inputs=_INPUTS,
)
def compute(model: Model, failures: pl.DataFrame, repairs: pl.DataFrame) -> Rows:
    total, exposure = model.life.failures, None if model.has_intervals else model.life.exposure
    if not total:
        return {"status": NO_FAILURES, "failures": 0}
    causes = modules_of(model, failures)
    repaired = {row["module"]: row for row in repairs.iter_rows(named=True)}
    counts = dict.fromkeys(repaired, 0) | {module: int(units.sum()) for module, (_, units) in causes.items()}
    rows, so_far = [], 0
    for rank, module in enumerate(sorted(counts, key=lambda m: (m == OTHER, -counts[m], m)), 1):
        own = counts[module]
        so_far += own
        row = {"module": module, "rank": rank, "failures": own, "rate": exposure and own / exposure}
        row |= {"share": own / total, "cumulative_share": so_far / total} | repaired.get(module, {})
        if counts.keys() == {OTHER}:
            row["status"] = NO_MODULES
        elif model.has_intervals:
            row["status"] = NEEDS_EXACT_AGES.status
        elif own:
            row |= _fit(model, model.likelihood.of_cause(*causes[module]))
        else:
            row["status"] = NO_OWN_FAILURES
        rows.append(row)
    return stacked(rows)


def _fit(model: Model, cause: Likelihood) -> Rows:
    fit = fit_likelihood(cause)
    if isinstance(fit, NoEstimate):
        return {"status": fit.status}
    return {
        "status": OK,
        **limited("shape", fit.shape, LikelihoodRegion(fit, model.interval_level).shape_limits()),
        "scale": fit.scale,
        "scale_extrapolated": is_extrapolated(fit.scale, model.life),
    }
