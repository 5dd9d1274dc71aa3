"""Rate the parts whose stresses a simulator gives run by run, in columns such as `R1.power`."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pipeline.design.conditions import Conditions
from pipeline.design.formula import STRESSES
from pipeline.design.handbook import families
from pipeline.design.prediction import PartRate, Prediction
from pipeline.design.problems import DesignError, Problem, suggestion
from pipeline.design.reading import read_part
from pipeline.design.row import Row, peak_volts
from pipeline.stats.estimate import Floats

_VARIABLE = (*STRESSES, "stress", "celsius")


@dataclass(frozen=True)
class VariedPart:
    reference: str
    highest_stress: float
    derating_limit: float
    runs_out_of_range: int
    nominal_rate: float
    worst_rate: float | None


def stress_columns(names: Iterable[str], prediction: Prediction) -> dict[int, dict[str, str]]:
    """Return the column that gives each of a part's cells, by the part's place in the prediction."""
    places = defaultdict(list)
    for place, rated in enumerate(prediction.parts):
        places[rated.part.reference.strip().casefold()].append(place)
    found: dict[int, dict[str, str]] = defaultdict(dict)
    problems = []
    for name in names:
        reference, dot, cell = name.strip().casefold().rpartition(".")
        if not dot or (reference not in places and cell not in _VARIABLE):
            continue
        if cell not in _VARIABLE:
            problems.append(Problem(name, f'"{cell}" is no stress. {suggestion(cell, _VARIABLE)}'))
        elif reference not in places:
            fix = suggestion(reference, (rated.part.reference for rated in prediction.parts))
            problems.append(Problem(name, f"names no part of the parts list. {fix}"))
        elif len(places[reference]) > 1 or cell in found[places[reference][0]]:
            problems.append(Problem(name, "several rows or columns share this name. Give each its own."))
        else:
            found[places[reference][0]][cell] = name
    if problems:
        raise DesignError(problems)
    return dict(found)


def vary(rated: PartRate, cells: dict[str, Floats], conditions: Conditions) -> tuple[VariedPart, Floats]:
    """Return a part's spread and its rate in each run. Signs give only a current's or voltage's direction."""
    cells = {cell: values if cell == "celsius" else np.abs(values) for cell, values in cells.items()}
    family = families()[rated.family or "custom"]
    main = family.figures["stress"]
    row = Row(rated.part, family, None, conditions)
    if main in cells and "stress" not in cells and not row.cell(f"rated_{main}"):
        if rated.formula.duty.stress:
            fix = f"is needed to use the simulator's {main}. Fill it in."
            raise DesignError([Problem(f"rated_{main}", fix, rated.part.reference, rated.part.source)])
    elif (
        "stress" in cells and main not in cells and (rating := row.cell(f"rated_{main}")) and main != "volts"
    ):
        cells[main] = cells["stress"] * rating
    formula = rated.formula
    changes: dict[str, Any] = {cell: cells[cell] for cell in ("power", "amps") if cell in cells}
    if "celsius" in cells:
        # The simulator's figure stands in the row's cell, so a default rise no longer applies.
        formula = read_part(replace(rated.part, celsius=formula.duty.celsius), conditions).formula
        changes["celsius"] = cells["celsius"]
    for stress in STRESSES:
        if stress in cells and (rating := row.cell(f"rated_{stress}")):
            applied = peak_volts(cells[stress], row.cell("ac_volts")) if stress == "volts" else cells[stress]
            changes[f"{stress}_ratio"] = applied / rating
    if "stress" in cells:
        changes[f"{main}_ratio"] = cells["stress"]
        if main == "power" and main not in cells and formula.duty.power_ratio:
            changes["power"] = formula.duty.power * cells["stress"] / formula.duty.power_ratio
    duty = replace(formula.duty, **changes)
    runs = np.ones(len(next(iter(cells.values()))))
    outside = int((runs * ~duty.is_in_range).sum())
    with np.errstate(all="ignore"):
        rates = rated.quantity * formula.rate_at(duty) * runs
    worst = None if outside else float(rates.max())
    highest = float(np.max(duty.stress))
    return VariedPart(rated.part.reference, highest, rated.derating_limit, outside, rated.rate, worst), rates
