import polars as pl

from pipeline.common.remarks import Remark
from pipeline.results.helpers.design import DESIGNS, PER_HOUR, Design
from pipeline.results.helpers.method import Rows, method
from pipeline.results.helpers.notes import NOTE, note
from pipeline.stats.estimate import NoEstimate
from pipeline.store.tables import count, flag, number, probability, text

OVERRULED = Remark("overruled", "A configured design estimate is used instead of this prediction.")
ADDED_IN_SERIES = Remark("added_in_series", "Modules that the diagram leaves out are put in series.")
NO_MEAN_LIFE = Remark(
    "no_mean_life",
    "The diagram gives no mean life: a block has a fixed reliability, or practically never fails.",
)


@method(
    "results.prediction",
    "One row per model with a parts list or a system model: its predicted failure rate and reliability.",
    text("status", "`ok`, or why `design_reliability` is NULL."),
    number("rate", "Failures per hour of the listed parts together, without the diagram."),
    probability("design_reliability", "The predicted reliability over the rated life, by the diagram."),
    text("design_source", "Whose estimate the bound uses: `predicted`, `configured`, or NULL for none."),
    number("hours", "The rated life in hours; `rated_life_years` if the model's unit is not time."),
    probability("reliability", "R at `hours`, even where it is no design estimate."),
    number("mean_life", "The mean time to the device's failure, in hours."),
    flag("has_diagram", "False if the modules are simply in series."),
    flag("has_redundancy", "Some block's failure need not fail the device."),
    count("parts", "The parts fitted, by the list."),
    count("over_derating", "The list's rows that are above their derating limit."),
    probability("supplier_share", "The share of `rate` that is suppliers' rates, not the handbook's."),
    text("environment", "The environment under `[conditions]`."),
    number("celsius", "The ambient temperature under `[conditions]`."),
    text("system_file", "The system model's path under `inbox/`."),
    NOTE,
    group="design",
    subjects=DESIGNS,
    inputs={"sources": "select model, design_source from clean.model_settings"},
)
def compute(design: Design, sources: pl.DataFrame) -> Rows:
    source = sources.item()
    row: Rows = {
        "status": design.status,
        "design_reliability": design.design_reliability,
        "design_source": source,
        "hours": design.hours,
        "system_file": design.system_file,
    }
    found = design.estimate
    if prediction := found.prediction:
        supplied = sum(rated.rate for rated in prediction.parts if rated.part.rate is not None)
        row |= {
            "rate": prediction.rate * PER_HOUR,
            "parts": sum(rated.quantity for rated in prediction.parts),
            "over_derating": len(prediction.over_derating),
            "supplier_share": min(supplied / prediction.rate, 1),
            "environment": prediction.conditions.environment,
            "celsius": prediction.conditions.celsius,
        }
    if found.system and (device := found.reliability):
        has_no_mean = isinstance(device.mean_life, NoEstimate)
        row |= {
            "reliability": min(device.reliability, 1),
            "mean_life": None if has_no_mean else device.mean_life,
            "has_diagram": found.system.diagram is not None,
            "has_redundancy": not all(block.is_vital for block in device.blocks),
            "note": note(
                OVERRULED if source == "configured" else None,
                ADDED_IN_SERIES if device.added_in_series else None,
                NO_MEAN_LIFE if has_no_mean else None,
            ),
        }
    return row
