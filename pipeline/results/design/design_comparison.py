import math
from collections.abc import Mapping

import numpy as np
import polars as pl

from pipeline.common.remarks import Remark
from pipeline.common.units import HOURS_A_YEAR
from pipeline.results.helpers.columns import limited, with_limits
from pipeline.results.helpers.design import DESIGNS, Design
from pipeline.results.helpers.design_field import NO_EXPOSURE, Field, field_of
from pipeline.results.helpers.design_modules import module_rows
from pipeline.results.helpers.design_verdict import WEARING, Allowed, clears, over_life, unit_rates, verdict
from pipeline.results.helpers.method import NO_ROWS, Rows, method, stacked
from pipeline.results.helpers.model import MODELS, Model
from pipeline.results.helpers.module_failures import FAILURES
from pipeline.results.helpers.notes import NOTE
from pipeline.stats.estimate import OK, Floats, Limits
from pipeline.store.tables import count, number, text

NO_FIELD = Remark("no_field", "there are no field records to compare with")
SERVICE_LOG = Remark(
    "service_log", "a service log leaves out the units that never came in, so its rate can't judge the design"
)
FIXED_BLOCK = Remark("fixed_block", "a block has a fixed reliability, so the design gives no rate to compare")
HIDDEN = Remark(
    "hidden_failures",
    "The field agrees with the design only if its repairs include failures that redundancy hides.",
)

_INPUTS = {
    "observed": "select model, rate, rate_lower, rate_upper from results.exponential where status = 'ok'",
    "failures": "select model, module, failures from results.modules where module is not null order by rank",
    "causes": f"from ({FAILURES}) where model in (select model from staging.designs)",
    "doubts": "select model, law from results.laws where law = 'weibull' and is_in_doubt",
    "tested": """
        select model, shape, use_scale, note as tested_note, rated_life_reliability as middle,
               rated_life_reliability_lower as lower, rated_life_reliability_upper as upper,
               to_life_unit / "year" as years_a_unit
        from results.acceleration join clean.model_settings using (model)
        where method = 'ml' and use_scale is not null and years_a_unit is not null
            and shapes_differ is not true and law_rejected is not true
    """,
    "keywords": """
        select model, keyword, module from staging.designs, clean.module_keywords
        order by is_configured, module
    """,
}


@method(
    "results.design_comparison",
    "One row per model with a prediction, and one per module of its design or its field failures: predicted, "
    "tested and observed failures per hour.",
    text("module", "The module, as the design names it; NULL for the whole device."),
    text("field_module", "Its name in `results.modules`."),
    number(
        "predicted_rate",
        "The device: by the diagram, as the mean over the ages that `basis` names; without a verdict, "
        "over those seen in the field, or else the rated life. A module: of all its units.",
    ),
    number("predicted_most", "The most that the design allows the field to record under this name."),
    *with_limits(
        number, "tested_rate", "The device in use, by accelerated tests: its mean over the rated life."
    ),
    number("tested_field_rate", "The same as the mean over the ages seen in the field."),
    text("tested_note", "The note of `results.acceleration`, which says how far to trust them."),
    *with_limits(number, "observed_rate", "First failures over the exposure of all units."),
    count("failures", "Those failures."),
    *with_limits(number, "life_rate", "Under wear-out: its Weibull law's mean over the rated life."),
    text("basis", "What is judged: `so_far` (`observed_rate`) or `rated_life` (`life_rate`)."),
    number("ratio", "That rate over `predicted_rate`; NULL without a verdict."),
    text(
        "verdict",
        "Of that rate. `worse` if the lower limit is above `predicted_most`; `unclear` if it is only "
        "above `predicted_rate`; `better` if the upper limit is "
        "below what the design must give, even with all unmatched failures; else `consistent`.",
    ),
    text("status", "`ok`, or why there is no verdict."),
    NOTE,
    group="design",
    subjects=DESIGNS,
    inputs={"models": MODELS, **_INPUTS},
)
def compute(design: Design, models: Mapping[str, Model], **own: pl.DataFrame) -> Rows:
    if not design.estimate.reliability:
        return NO_ROWS
    model = models.get(design.name)
    field = field_of(model, own["observed"], own["causes"], not own["doubts"].is_empty())
    status = NO_FIELD if not model else NO_EXPOSURE if not field else OK
    status = SERVICE_LOG if model and model.population == "service_log" else status
    device = _device(design, field, status) | _tested(design, field, own["tested"])
    return stacked([device, *module_rows(design, field, status, own["failures"], own["keywords"])])


def _device(design: Design, field: Field | None, status: str) -> Rows:
    device = design.estimate.reliability
    assert device

    def hazard(hours: Floats) -> Floats:
        return -np.log(np.clip(device.curve(hours), 1e-300, 1))

    row: Rows = {}
    if field:
        row = {"failures": field.model.life.failures, **limited("observed_rate", field.rate, field.limits)}
    if any(block.kind == "reliability" for block in device.blocks):
        return row | {"status": FIXED_BLOCK}
    life = None
    if field and status == OK and field.wears_out:
        life = field.life_rate(field.model.weibull_fit, design.hours)
    predicted = device.blocks[0].rate
    if predicted is None:
        life_mean = float(hazard(np.array([design.hours]))[0]) / design.hours
        predicted = field.mean_rate(hazard) if field and not life else life_mean
    most = max(predicted, sum(rate for rate, _ in unit_rates(design).values()))
    row |= {"predicted_rate": predicted, "predicted_most": most, "status": status}
    if field and status == OK:
        allowed = Allowed(predicted, predicted, most)
        if life:
            return row | verdict(*life, allowed, HIDDEN) | over_life(*life)
        so_far = verdict(field.rate, field.limits, allowed, HIDDEN)
        row |= {"status": WEARING} if field.wears_out and clears(so_far) else so_far
    return row


def _tested(design: Design, field: Field | None, tested: pl.DataFrame) -> Rows:
    if tested.is_empty():
        return {}
    test = tested.row(0, named=True)
    rate, upper, lower = (
        -math.log(test[name]) / design.hours if test[name] else None for name in ("middle", "lower", "upper")
    )
    scale = test["use_scale"] * test["years_a_unit"] * HOURS_A_YEAR
    at_field_ages = field and field.mean_rate(lambda hours: (hours / scale) ** test["shape"])
    return limited("tested_rate", rate, Limits(lower, upper)) | {
        "tested_field_rate": at_field_ages,
        "tested_note": test["tested_note"],
    }
