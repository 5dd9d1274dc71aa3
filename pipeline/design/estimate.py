"""Estimate a model's reliability from its parts and its system model."""

from dataclasses import dataclass
from functools import lru_cache

from pipeline.common.parts import Part
from pipeline.design.diagram.reliability import SystemReliability, system_reliability
from pipeline.design.prediction import Prediction, predict
from pipeline.design.problems import DesignError, Problem
from pipeline.design.system_model import SystemModel, parse_system_model


@dataclass(frozen=True)
class DesignEstimate:
    system: SystemModel | None
    prediction: Prediction | None = None
    reliability: SystemReliability | None = None
    part_problems: tuple[Problem, ...] = ()
    system_problems: tuple[Problem, ...] = ()
    is_withheld: bool = False
    """Whether there would be a prediction, but for a fault that is reported elsewhere."""


@lru_cache(maxsize=64)
def estimate(parts: tuple[Part, ...], system_model: bytes, hours: float, *, is_whole: bool) -> DesignEstimate:
    """Estimate a design, or only check its parts unless `is_whole`. Cached, as several tables need it."""
    file = parse_system_model(system_model, "")
    system, prediction = file.system, None
    if system is None:
        return DesignEstimate(None, system_problems=file.problems)
    try:
        prediction = predict(parts, system.conditions, system.derating) if parts else None
    except DesignError as error:
        problems = tuple(problem for problem in error.problems if is_whole or problem.source is not None)
        return DesignEstimate(system, part_problems=problems, system_problems=file.problems, is_withheld=True)
    if not is_whole or not (prediction or system.diagram):
        return DesignEstimate(system, system_problems=file.problems, is_withheld=not is_whole)
    try:
        reliability = system_reliability(prediction.modules if prediction else {}, hours, system.diagram)
    except DesignError as error:
        return DesignEstimate(system, system_problems=file.problems + error.problems, is_withheld=True)
    return DesignEstimate(system, prediction, reliability, system_problems=file.problems)
