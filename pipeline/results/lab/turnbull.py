from pipeline.common.remarks import Remark
from pipeline.results.helpers.method import Rows, method
from pipeline.results.helpers.model import Model
from pipeline.stats.estimate import OK, NoEstimate
from pipeline.stats.lab.turnbull import turnbull
from pipeline.store.tables import STATUS, number, probability

NO_INTERVALS = Remark("no_intervals", "no failure is known only by an interval; use the Kaplan–Meier curve")


@method(
    "results.turnbull",
    "One row per model and span of age in which Turnbull's curve falls; between spans it is level. The data "
    "don't say how it falls within one. A model without inspection intervals has one row, with a status.",
    STATUS,
    number("start", "The age at which the span starts; equal to `age` for an exact failure age."),
    number("age", "The age at which it ends."),
    probability("mass", "The share of all units that fail within it."),
    probability("reliability", "The share still working at `age`."),
    number("log_hazard", "ln(−ln `reliability`), the height on Weibull paper; NULL once all have failed."),
    group="lab",
)
def compute(model: Model) -> Rows:
    if not model.life.has_intervals:
        return {"status": NO_INTERVALS}
    if isinstance(curve := turnbull(model.life), NoEstimate):
        return {"status": curve.status}
    return vars(curve) | {"status": OK, "log_hazard": curve.log_hazard}
