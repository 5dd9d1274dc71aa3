from pipeline.results.helpers.columns import FAILURE_AGE
from pipeline.results.helpers.method import NO_ROWS, Rows, method
from pipeline.results.helpers.model import Model
from pipeline.stats.estimate import NoEstimate
from pipeline.stats.herd_johnson import herd_johnson
from pipeline.store.tables import MODEL, number, probability


@method(
    "results.herd_johnson",
    "One row per model and failure age: the points of the Weibull plot. The line is in `results.weibull`.",
    *FAILURE_AGE,
    probability("reliability", "The Herd–Johnson estimate after that age's last failure."),
    number("log_hazard", "ln(−ln `reliability`): the point's height on Weibull paper."),
    group="estimates",
)
def compute(model: Model) -> Rows:
    points = herd_johnson(model.life)
    if isinstance(points, NoEstimate):
        return NO_ROWS
    return {column.name: getattr(points, column.name) for column in compute.table.columns if column != MODEL}
