"""Name the kinds of flaw that are sought in the records, each of which a setting can switch off."""

from typing import Literal, get_args

Correction = Literal[
    "after_warranty",
    "warranty_rush",
    "shelf_time",
    "late_centre",
    "centre_gap",
    "sales_gap",
    "rate_step",
    "season",
    "design_change",
    "mixed_causes",
]
CORRECTIONS = get_args(Correction)
