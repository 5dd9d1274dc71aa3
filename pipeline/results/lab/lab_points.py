from pipeline.results.helpers.lab import LABS, TEST, Lab
from pipeline.results.helpers.method import NO_ROWS, Rows, method, stacked
from pipeline.stats.estimate import NoEstimate
from pipeline.stats.herd_johnson import herd_johnson
from pipeline.stats.lab.turnbull import turnbull
from pipeline.store.tables import number, probability, text

_FIGURES = ("age", "reliability", "log_hazard")


@method(
    "results.lab_points",
    "One row per model, accelerated test and age by which more of its units had failed: the points of its "
    "probability plot.",
    TEST,
    text("method", "`herd_johnson` for exact ages, or `turnbull` for intervals."),
    number("age", "The failure age or the inspection, in the model's `lab_unit`."),
    probability("reliability", "The estimated share still working at that age."),
    number("log_hazard", "ln(−ln `reliability`), the height on Weibull paper; NULL once all have failed."),
    group="lab",
    subjects=LABS,
)
def compute(lab: Lab) -> Rows:
    rows = []
    for test, life in enumerate(lab.fits.tests.values(), 1):
        estimate = turnbull if life.has_intervals else herd_johnson
        if not isinstance(points := estimate(life), NoEstimate):
            label = {"test": test, "method": estimate.__name__}
            figures = zip(*(getattr(points, name).tolist() for name in _FIGURES), strict=True)
            rows += [label | dict(zip(_FIGURES, point, strict=True)) for point in figures]
    return stacked(rows) or NO_ROWS
