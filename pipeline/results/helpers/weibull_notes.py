"""Word the statuses and notes of results.weibull."""

from pipeline.common.remarks import Remark
from pipeline.results.helpers.method import Rows
from pipeline.results.helpers.model import Model
from pipeline.results.helpers.notes import note, unknown_ages_note, unwatched_note
from pipeline.stats.weibull.law import is_extrapolated

NO_SHAPE_IN_DATA = Remark(
    "no_shape_in_data", "the inspections don't settle the shape, so this method would only make one up"
)
FOR_COMPARISON = Remark(
    "for_comparison",
    "It moves or spreads the failures within their intervals, and is for comparison; "
    "prefer maximum likelihood.",
)
ASSUMED_FAILURE = Remark(
    "assumed_failure",
    "No unit failed: the estimates assume one failure in the last interval, and the limits none.",
)
ENOUGH_FOR_ML = Remark(
    "enough_for_ml", "With this many failures the shape need not be assumed; prefer maximum likelihood."
)
NO_LIMITS = Remark("no_limits", "The data do not bound the shape, so the other figures have no limits.")
LATE_LINE = Remark(
    "late_line", "The line ignores failures before the first entry; prefer maximum likelihood."
)
NO_MEAN_LIFE = Remark(
    "far_mean_life", "No mean life is given: it would rest on ages that no unit has come near."
)
NO_B10 = Remark("unwatched_b10", "No B10 life is given: it would rest on early ages that nobody watched.")
LATE_ENTRY = Remark("early_life_unseen", "No unit was watched from new, so early life is extrapolated.")

AGES = {
    "scale": "the scale",
    "b10": "the B10 life",
    "mean_life": "the mean life",
    "warranty": "the warranty's end",
    "rated_life": "the rated life",
}


def caveat_columns(model: Model, ages: dict[str, float], *caveats: Remark | None) -> Rows:
    """Return the extrapolation flags for these ages, and the note."""
    beyond = {name: is_extrapolated(age, model.life) for name, age in ages.items()}
    if far := ", ".join(AGES[name] for name in ages if beyond[name]):
        warning = Remark(
            "far_beyond", "Far beyond the oldest unit, and so only an extrapolation: {ages}.", ages=far
        )
        caveats += (warning,)
    late = LATE_ENTRY if model.life.youngest else None
    remarks = note(*caveats, late, unwatched_note(model), unknown_ages_note(model))
    return {f"{name}_extrapolated": value for name, value in beyond.items()} | {"note": remarks}
