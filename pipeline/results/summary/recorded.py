"""Set beside each corrected key figure what it would be if the records were taken at face value."""

import math

from pipeline.results.helpers.method import Rows
from pipeline.results.summary.field_figures import RELIABILITIES, field_figures
from pipeline.results.summary.sources import Sources

LEAST_MOVE = 0.05
"""A correction moves a figure if it changes the hazard behind it by more than this share."""

_RATE, _BOUND = "annual_failure_rate", "rated_life_bound"


def with_recorded(found: Sources, figures: dict[str, Rows]) -> dict[str, Rows]:
    if not found["corrected"]:
        return figures
    recorded = field_figures(Sources({**found.rows, "corrected": {}}))
    return figures | {
        name: figures[name] | _beside(name, figures[name], recorded[name])
        for name in (*RELIABILITIES, _RATE, _BOUND)
        if figures[name].get("value") is not None and recorded[name].get("value") is not None
    }


def _beside(name: str, corrected: Rows, recorded: Rows) -> Rows:
    survivals = (1 - row["value"] if name == _RATE else row["value"] for row in (corrected, recorded))
    hazards = [-math.log(max(survival, 1e-300)) for survival in survivals]
    # Bounds by two methods differ with no flaw at all.
    is_comparable = name != _BOUND or corrected["method"] == recorded["method"]
    is_moved = is_comparable and max(hazards) > (1 + LEAST_MOVE) * min(hazards)
    return {"recorded_value": recorded["value"], "recorded_method": recorded["method"], "is_moved": is_moved}
