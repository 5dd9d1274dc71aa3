"""Predict and study a design's reliability: plain values go in, and frozen results come out.

Rates are failures per 10⁶ hours. A wrong input raises a `DesignError` that holds every `Problem` found.
"""

from pipeline.common.parts import PART_FIELDS, Part
from pipeline.design.cascade.methods import task_success
from pipeline.design.conditions import Conditions, Derating
from pipeline.design.cost import cheapest
from pipeline.design.diagram.reliability import system_reliability
from pipeline.design.maintenance import simulate_maintenance
from pipeline.design.prediction import Prediction, predict
from pipeline.design.problems import DesignError, Problem
from pipeline.design.region import allowed_region
from pipeline.design.system_model import ModelFile, SystemModel, parse_system_model
from pipeline.design.tolerances import study_tolerances

__all__ = [
    "PART_FIELDS",
    "Conditions",
    "Derating",
    "DesignError",
    "ModelFile",
    "Part",
    "Prediction",
    "Problem",
    "SystemModel",
    "allowed_region",
    "cheapest",
    "parse_system_model",
    "predict",
    "simulate_maintenance",
    "study_tolerances",
    "system_reliability",
    "task_success",
]
