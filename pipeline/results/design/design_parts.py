from pipeline.results.helpers.design import DESIGNS, PER_HOUR, Design
from pipeline.results.helpers.method import NO_ROWS, Rows, method, stacked
from pipeline.store.tables import FILE, LINE, SHEET, count, flag, number, probability, text


@method(
    "results.design_parts",
    "One row per row of a parts list that gives a prediction, the largest contributor first.",
    count("rank", "From 1, by falling `rate`."),
    text("reference", "The designators or the name, as listed."),
    text("module", "The module; `unassigned` if the row names none."),
    text("family", "The handbook's family; may be NULL with a supplier's rate."),
    text("style", "The handbook's style."),
    count("quantity", "How many such parts are fitted."),
    number("unit_rate", "Failures per hour of one of them."),
    number("rate", "Failures per hour of them all."),
    probability("share", "Their share of the model's `rate`."),
    probability("cumulative_share", "The share of this row and those ranked before it."),
    text("factors", "The factors of its formula, per 10⁶ h as in the handbook; NULL for a supplier's rate."),
    text("overridden", "The factors that the list gives itself."),
    number("celsius", "The temperature in its formula."),
    number("stress", "The highest known share of any of its ratings."),
    number("derating_limit", "The share that it should stay under."),
    flag("over_derating", "Whether `stress` is above that."),
    FILE,
    SHEET,
    LINE,
    group="design",
    subjects=DESIGNS,
)
def compute(design: Design) -> Rows:
    if not (prediction := design.estimate.prediction):
        return NO_ROWS
    listed = design.parts.select("row_id", "file", "sheet", "line")
    places = listed.rows_by_key("row_id", named=True, unique=True)
    over = {rated.part.source for rated in prediction.over_derating}
    rows, so_far = [], 0.0
    for rank, rated in enumerate(prediction.largest(len(prediction.parts)), 1):
        so_far += rated.rate
        rows.append(
            {name: getattr(rated, name) for name in ("module", "family", "style", "quantity")}
            | {name: getattr(rated, name) for name in ("celsius", "stress", "derating_limit")}
            | places[rated.part.source]
            | {
                "rank": rank,
                "reference": rated.part.reference,
                "unit_rate": rated.unit_rate * PER_HOUR,
                "rate": rated.rate * PER_HOUR,
                "share": min(rated.rate / prediction.rate, 1),
                "cumulative_share": min(so_far / prediction.rate, 1),
                "factors": ", ".join(f"{name} {value:.4g}" for name, value in rated.factors.items()) or None,
                "overridden": ", ".join(rated.overridden) or None,
                "over_derating": rated.part.source in over,
            }
        )
    return stacked(rows)
