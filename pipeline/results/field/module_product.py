from functools import partial

import polars as pl

from pipeline.results.field.laws import MOST_OUTSIDE
from pipeline.results.helpers.columns import KEY_RELIABILITIES, key_reliabilities
from pipeline.results.helpers.method import Rows, method
from pipeline.results.helpers.model import Model
from pipeline.results.helpers.module_failures import FAILURES, product_of
from pipeline.results.helpers.notes import NOTE, note, unknown_ages_note, unwatched_note
from pipeline.stats.estimate import OK, NoEstimate
from pipeline.stats.laws.rivals import outside_share
from pipeline.stats.verdict import two_sided_level
from pipeline.stats.weibull.product import FEWEST_FOR_OWN_LAW
from pipeline.store.tables import STATUS, count, flag, probability


@method(
    "results.module_product",
    "One row per model: reliability as the product of its modules' Weibull laws, if they differ in shape.",
    STATUS,
    count("laws", f"How many laws there are. Modules with under {FEWEST_FOR_OWN_LAW} failures share one."),
    probability("common_shape_p_value", "Of one shape for all; it is below 1 − `interval_level`."),
    *KEY_RELIABILITIES,
    probability("rated_life_bound", "R(rated life)'s one-sided lower bound at `bound_level`."),
    probability("outside_share", "As in `results.laws`."),
    flag("is_in_doubt", f"Whether `outside_share` is over {MOST_OUTSIDE}."),
    NOTE,
    group="estimates",
    inputs={"failures": FAILURES},
)
def compute(model: Model, failures: pl.DataFrame) -> Rows:
    if isinstance(law := product_of(model, failures), NoEstimate):
        return {"status": law.status}
    curve, age = model.kaplan_meier, model.watched_ages.get("rated_life")
    outside = None if isinstance(curve, NoEstimate) else outside_share(law, curve)
    limits = partial(law.reliability_limits, level=model.interval_level)
    return {
        "status": OK,
        "laws": len(law.causes),
        "common_shape_p_value": law.p_value,
        **key_reliabilities(model, law.reliability_at, limits),
        "rated_life_bound": age and law.reliability_limits(age, two_sided_level(model.bound_level)).lower,
        "outside_share": outside,
        "is_in_doubt": (outside or 0) > MOST_OUTSIDE,
        "note": note(unknown_ages_note(model), unwatched_note(model)),
    }
