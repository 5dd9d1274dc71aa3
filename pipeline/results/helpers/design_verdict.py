"""Work out the rates that a design allows, and judge an observed rate against them."""

import math
from typing import NamedTuple

from pipeline.common.remarks import Remark
from pipeline.results.helpers.columns import limited
from pipeline.results.helpers.design import PER_HOUR, Design
from pipeline.results.helpers.method import Rows
from pipeline.results.helpers.notes import note
from pipeline.stats.estimate import Limits

WEARING = Remark(
    "wearing",
    "under wear-out the mean rate so far can't clear the design, and no sound law covers the rated life",
)


class Allowed(NamedTuple):
    """The least rate that the field may record, the predicted rate and the greatest."""

    least: float
    predicted: float
    most: float


def unit_rates(design: Design) -> dict[str, tuple[float, float]]:
    """Map each module or block with a rate to that of all its units, and of those that fail the device."""
    prediction, device = design.estimate.prediction, design.estimate.reliability
    assert device
    rates = {
        name: (rate * PER_HOUR, 0.0) for name, rate in (prediction.modules if prediction else {}).items()
    }
    for block in device.blocks:
        if block.kind in ("module", "rate") and block.rate is not None:
            rates[block.name] = block.rate * block.units, block.rate * block.units * block.is_vital
    return rates


def clears(row: Rows) -> bool:
    return row.get("verdict") in ("better", "consistent")


def over_life(rate: float, limits: Limits) -> Rows:
    return limited("life_rate", rate, limits) | {"basis": "rated_life"}


def verdict(observed: float, limits: Limits, allowed: Allowed, doubt: Remark) -> Rows:
    """Judge an observed rate against the allowed ones. `doubt` is the note on an unclear verdict."""
    least, predicted, most = allowed
    lower, upper = limits.lower or 0, limits.upper or math.inf
    word = "worse" if lower > most else "unclear" if lower > predicted else "consistent"
    return {
        "basis": "so_far",
        "ratio": observed / predicted if predicted > 1e-100 else None,
        "verdict": "better" if upper < least else word,
        "note": note(doubt if word == "unclear" else None),
    }
