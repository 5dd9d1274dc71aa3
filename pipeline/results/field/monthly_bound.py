import numpy as np

from pipeline.results.helpers.method import Rows, method
from pipeline.results.helpers.model import Model
from pipeline.results.helpers.notes import NO_RATED_LIFE
from pipeline.results.helpers.record_models import RECORD_MODELS, RecordModels, corrected_totals
from pipeline.stats.estimate import NEEDS_EXACT_AGES
from pipeline.stats.ndg import lower_bounds
from pipeline.store.tables import MONTH, count, flag, number, probability, text


@method(
    "results.monthly_bound",
    "One row per model and month: lower bounds, at `bound_level`, on reliability over the rated life.",
    MONTH,
    text("population", "The population that a run as of that month would use."),
    number("exposure", "The exposure of all units up to the month's end."),
    count("failures", "Failures up to the month's end."),
    probability("lower_bound", "The NDG, which joins the design estimate with the data."),
    probability("exponential_bound", "The bound from the data alone; the headline if the NDG is NULL."),
    text("status", "`ok`, or why `lower_bound` is NULL."),
    flag("rests_on_design", "Whether `lower_bound` owes more to the design estimate than to the data."),
    number("corrected_exposure", "`exposure`, as far as its failures would have been logged."),
    count("corrected_failures", "`failures`, without those from records that are still incomplete."),
    probability("corrected_lower_bound", "The NDG from those two. With no flaw, it equals `lower_bound`."),
    probability("corrected_exponential_bound", "The bound from those two alone."),
    group="estimates",
    inputs={"records": RECORD_MODELS},
)
def compute(model: Model, records: RecordModels) -> Rows:
    rows: Rows = {name: model.months[name].to_list() for name in ("population", "exposure", "failures")}
    rows["month"] = model.months["month"].to_numpy()
    if model.has_intervals:
        return rows | {"status": NEEDS_EXACT_AGES.status}
    if model.rated_life is None:
        return rows | {"status": NO_RATED_LIFE}
    terms, totals = (
        (model.rated_life, model.design_reliability, model.bound_level),
        corrected_totals(model, records),
    )
    bounds = lower_bounds(rows["exposure"], rows["failures"], *terms)
    corrected = (
        lower_bounds(totals["exposure"], totals["failures"], *terms) if records.flawed(model) else bounds
    )
    return rows | {
        **{f"corrected_{column.name}": column.to_numpy() for column in totals},
        "corrected_lower_bound": corrected.ndg,
        "corrected_exponential_bound": corrected.exponential,
        "lower_bound": bounds.ndg,
        "exponential_bound": bounds.exponential,
        "status": bounds.status,
        "rests_on_design": np.ma.MaskedArray(bounds.rests_on_design, mask=bounds.ndg.mask),
    }
