"""Read a part into its formula, or report all that is wrong with it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from pipeline.common.parts import PART_FIELDS, Part
from pipeline.design.conditions import Conditions
from pipeline.design.duty import check_temperature, electrical_duty, thermal_duty
from pipeline.design.families import FACTORS
from pipeline.design.formula import Curve, Duty, Formula
from pipeline.design.handbook import families, family_advice, find_family
from pipeline.design.problems import DesignError, Problem
from pipeline.design.row import BadCell, Row

_OVERRIDES = [name for name, column in PART_FIELDS.items() if column.is_factor]


@dataclass(frozen=True)
class Reading:
    part: Part
    family: str | None
    style: str | None
    overridden: tuple[str, ...]
    formula: Formula


def read_part(part: Part, conditions: Conditions) -> Reading:
    cells = {name: value for name, value in vars(part).items() if value is not None and name in PART_FIELDS}
    faults = {name: fault for name, value in cells.items() if (fault := PART_FIELDS[name].fault(value))}
    if not faults and (part.quantity or 0) % 1:
        faults["quantity"] = f"must be a whole number, not {part.quantity}."
    if not faults:
        blanks: dict[str, Any] = {
            n: None for n, value in cells.items() if isinstance(value, str) and not value.strip()
        }
        reading = _read(replace(part, **blanks) if blanks else part, conditions, faults)
        if reading and not faults:
            return reading
    raise DesignError(Problem(column, fault, part.reference, part.source) for column, fault in faults.items())


def _read(part: Part, conditions: Conditions, faults: dict[str, str]) -> Reading | None:
    def attempt(step: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return step(*arguments)
        except BadCell as bad:
            faults.setdefault(bad.column, bad.message)

    meaning = find_family(part.family or "") or find_family(f"{part.family} {part.style}")
    if meaning is None and part.rate is None:
        cause = "is empty. Name it."
        if part.family:
            cause = f'"{part.family}" is unknown. {family_advice(part.family)}'
        faults["family"] = f"{cause} For a part outside the handbook, give the supplier's rate."
        return None
    row = Row(part, *(meaning or (families()["custom"], None)), conditions)
    factors = {name: value for name in _OVERRIDES if (value := row.cell(name)) is not None}
    overridden = tuple(factors)
    if part.rate is not None:
        faults |= dict.fromkeys(factors, "a supplier's rate is used as it is. Leave this empty, or the rate.")
        factors = {"rate": part.rate}
    else:
        attempt(row.check_style)
        laws = FACTORS[row.family.name]
        if row.family.name != "custom":
            stray = f"the family {row.family.name} has no such factor. Its factors are {', '.join(laws)}."
            faults |= {name: stray for name in factors if name not in laws}
        factors = {name: factors.get(name) or attempt(law, row) for name, law in laws.items()} | factors
    needs = {factor.of for factor in factors.values() if isinstance(factor, Curve)}
    duty = Duty(**attempt(electrical_duty, row, needs) or {}, **attempt(thermal_duty, row, needs) or {})
    attempt(check_temperature, duty)
    formula = Formula(factors, duty, row.family.name == "microcircuit" and part.rate is None)
    style = row.chosen["style"].code if "style" in row.chosen else None
    return Reading(part, row.family.name if meaning else None, style, overridden, formula)
