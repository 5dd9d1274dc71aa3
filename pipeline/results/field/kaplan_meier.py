from pipeline.results.helpers.columns import FAILURE_AGE
from pipeline.results.helpers.method import NO_ROWS, Rows, method
from pipeline.results.helpers.model import Model
from pipeline.stats.estimate import NoEstimate
from pipeline.store.tables import MODEL, number, probability


@method(
    "results.kaplan_meier",
    "One row per model and failure age: the Kaplan–Meier curve; see also `results.kaplan_meier_summary`.",
    *FAILURE_AGE,
    probability("reliability", "The probability of surviving past that age."),
    number("std_error", "Greenwood's standard error; NULL, like the limits, where `reliability` is 0."),
    probability("lower", "The lower log-log limit, two-sided at `interval_level`."),
    probability("upper", "The upper log-log limit."),
    probability("linear_lower", "`reliability` − z × `std_error`, at least 0."),
    probability("linear_upper", "`reliability` + z × `std_error`, at most 1."),
    group="estimates",
)
def compute(model: Model) -> Rows:
    curve = model.kaplan_meier
    if isinstance(curve, NoEstimate):
        return NO_ROWS
    return {column.name: getattr(curve, column.name) for column in compute.table.columns if column != MODEL}
