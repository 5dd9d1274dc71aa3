import numpy as np

from pipeline.results.helpers.flaws import KIND, date_of, described
from pipeline.results.helpers.method import NO_ROWS, Rows, method, stacked
from pipeline.results.helpers.model import Model
from pipeline.results.helpers.record_models import RECORD_MODELS, RecordModels
from pipeline.stats.records.flaws import SEEN_BY, evidence
from pipeline.store.tables import count, day, number, text


@method(
    "results.flaw_evidence",
    "One row per model, kind of flaw, and month of age, of sale or of the calendar, whichever shows it.",
    KIND,
    text("dimension", "`age`, `cohort` (the month of entering service) or `month` (that of the failure)."),
    count("age_months", "For `age`: the failures are those in the month that ends at this age."),
    day("month", "For `cohort` and `month`: the month's first day."),
    count("observed", "The first failures logged, without those from records that are still incomplete."),
    number("expected", "Those that the model of the records expects."),
    number(
        "expected_without",
        "Those that there would be without the flaw: from the first generation for a design change, and "
        "under one Weibull law for mixed causes.",
    ),
    group="flaws",
    inputs={"records": RECORD_MODELS},
)
def compute(model: Model, records: RecordModels) -> Rows:
    if not (found := records.flawed(model)):
        return NO_ROWS
    rows: list[Rows] = []
    for kind, without in described(found, model.interval_level)[1].items():
        observed, expected, flawless = evidence(found, kind, without)
        for step in np.flatnonzero(observed + expected + flawless > 1e-6).tolist():
            row = {"kind": kind, "dimension": SEEN_BY[kind], "observed": int(observed[step])}
            if SEEN_BY[kind] == "age":
                row["age_months"] = step + 1
            else:
                row["month"] = date_of(found.tally.fleet.month_starts[step])
            rows.append(row | {"expected": float(expected[step]), "expected_without": float(flawless[step])})
    return stacked(rows) if rows else NO_ROWS
