from pipeline.common.remarks import Remark
from pipeline.results.helpers.columns import KEY_RELIABILITIES, key_reliabilities
from pipeline.results.helpers.method import Rows, method
from pipeline.results.helpers.model import Model
from pipeline.results.helpers.notes import NOTE, note, unknown_ages_note
from pipeline.stats.estimate import OK, NoEstimate
from pipeline.store.tables import STATUS, number, text

NOT_REACHED = Remark("not_reached", "not reached")
NONE_FROM_NEW = Remark(
    "none_from_new",
    "no unit was watched from new, so the curve holds only for units that lived to enter the log",
)
RISK_GAP = Remark("risk_gap", "At some ages no unit was at risk; the curve past them ignores failures there.")
_UNSEEN: dict[tuple[str, ...], Remark] = {
    ("warranty",): Remark("warranty_unseen", "The data do not reach the end of the warranty."),
    ("rated_life",): Remark("life_unseen", "The data do not reach the end of the rated life."),
    ("warranty", "rated_life"): Remark(
        "ages_unseen", "The data do not reach the end of the warranty or the rated life."
    ),
}


@method(
    "results.kaplan_meier_summary",
    "One row per model: figures read off the Kaplan–Meier curve, which is never extended past the data.",
    STATUS,
    number("oldest_age", "The greatest age at which any unit was watched."),
    number("observed_to", "Units were at risk at every age up to this one; figures past it are NULL."),
    number("b10", "The first age by which 10% have failed."),
    text("b10_status", f"`ok` or `{NOT_REACHED}`."),
    number("median", "The first age by which half have failed."),
    text("median_status", f"`ok` or `{NOT_REACHED}`."),
    *KEY_RELIABILITIES,
    NOTE,
    group="estimates",
)
def compute(model: Model) -> Rows:
    curve = model.kaplan_meier
    if isinstance(curve, NoEstimate):
        return {"status": curve.status}
    row: Rows = {"oldest_age": model.life.oldest, "observed_to": curve.observed_to}
    if curve.observed_to == 0:
        return row | {"status": NONE_FROM_NEW}
    for name, fraction in (("b10", 0.1), ("median", 0.5)):
        age = curve.life(fraction)
        row |= {name: age, f"{name}_status": NOT_REACHED if age is None else OK}

    gap = RISK_GAP if curve.observed_to < model.life.oldest else None
    unseen = _UNSEEN.get(tuple(name for name, age in model.key_ages.items() if age > curve.observed_to))
    row |= key_reliabilities(model, curve.reliability_at, curve.reliability_limits)
    return row | {"status": OK, "note": note(unknown_ages_note(model), gap, unseen)}
