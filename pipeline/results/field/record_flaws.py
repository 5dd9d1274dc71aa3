import math
from dataclasses import asdict

import numpy as np

from pipeline.results.helpers.flaws import KIND, date_of, described
from pipeline.results.helpers.method import NO_ROWS, Rows, method, stacked
from pipeline.results.helpers.model import Model
from pipeline.results.helpers.record_models import HOURS_A_MONTH, RECORD_MODELS, RecordModels
from pipeline.stats.records.fit import Fit
from pipeline.store.tables import count, day, number, probability, text


@method(
    "results.record_flaws",
    "One row per model and flaw of its records that the figures allow for, whether found or stated.",
    KIND,
    number("estimate", "The flaw's size, as `measure` says."),
    number("lower", "Its lower limit, two-sided at `interval_level`."),
    number("upper", "Its upper limit."),
    probability("p_value", "The chance of such evidence from flawless records; NULL if a setting states it."),
    text(
        "measure",
        "`reported_share` of the failures after the warranty; `held_share` of those within it; `mean_months` "
        "on the shelf; `fleet_share` that is not covered; `claim_share` that has no sales; `peak_factor` of "
        "the worst month; `rate_ratio` of the later units or months to those before; `weak_share` of the "
        "units; `shape_ratio` of the modules' greatest shape to their least; `rate_spread`, the coefficient "
        "of variation of the units' rates; or `median_years` in use.",
    ),
    text("centre", "For a late centre or a gap, the centre; NULL for all centres."),
    day("first_day", "A gap's first day, NULL if the records begin after it; or a change's first day."),
    day("last_day", "A gap's last day; NULL if it lasts."),
    count("age_months", "The age at which reports fall off, or up to which they are held back."),
    count("peak_month", "For a season, the month with most failures, from 1 for January."),
    probability("rated_reliability_without", "What R(rated life) would read without this kind's correction."),
    probability("rated_reliability_before", "For a design change, R(rated life) of the generation before."),
    group="flaws",
    inputs={"records": RECORD_MODELS},
)
def compute(model: Model, records: RecordModels) -> Rows:
    if not (found := records.flawed(model)):
        return NO_ROWS
    listed, without = described(found, model.interval_level)
    earlier = iter(found.fit.process.generations[0].tolist())
    rows = []
    for flaw in listed:
        row = asdict(flaw) | {"first_day": date_of(flaw.first_day), "last_day": date_of(flaw.last_day)}
        row["centre"] = None if flaw.centre is None else records.centres[flaw.centre]
        if flaw.kind in without and model.rated_life and found.fit.cells.claims.any():
            row["rated_reliability_without"] = _reliability(without[flaw.kind], model.rated_life)
            if flaw.kind == "design_change":
                row["rated_reliability_before"] = _reliability(found.fit, model.rated_life) ** next(earlier)
        rows.append(row)
    return stacked(rows) if rows else NO_ROWS


def _reliability(fit: Fit, age: float) -> float:
    return math.exp(-fit.process.hazards(np.array([age / HOURS_A_MONTH]))[0].sum())
