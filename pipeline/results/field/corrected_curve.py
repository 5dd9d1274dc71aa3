import numpy as np

from pipeline.results.helpers.columns import with_limits
from pipeline.results.helpers.method import NO_ROWS, Rows, method
from pipeline.results.helpers.model import Model
from pipeline.results.helpers.record_models import HOURS_A_MONTH, RECORD_MODELS, RecordModels
from pipeline.stats.records.figures import Figures
from pipeline.stats.weibull.law import FAR_BEYOND
from pipeline.store.tables import number, probability

_SPACING = np.linspace(0, 1, 25)[1:] ** 2


@method(
    "results.corrected_curve",
    "One row per model and age: the law behind `results.corrected`, for drawing. It needs a failure.",
    number("age", f"Up to the oldest age watched, or the rated life if at most {FAR_BEYOND} times that."),
    *with_limits(probability, "reliability", "The probability that what is sold now reaches that age."),
    group="flaws",
    inputs={"records": RECORD_MODELS},
)
def compute(model: Model, records: RecordModels) -> Rows:
    if not (found := records.flawed(model)):
        return NO_ROWS
    figures, rated = Figures(found), (model.rated_life or 0) / HOURS_A_MONTH
    if not (figures.has_law and (oldest := figures.ages_watched[1])):
        return NO_ROWS
    ages = _SPACING * (rated if oldest < rated <= FAR_BEYOND * oldest else oldest)
    value, upper, lower = np.exp(-np.array(found.hazard(ages, model.interval_level)))
    return {
        "age": ages * HOURS_A_MONTH,
        "reliability": value,
        "reliability_lower": lower,
        "reliability_upper": upper,
    }
