"""Read a part's cells, with the defaults behind them and the handbook's tables beside them."""

import math
from collections.abc import Sequence
from typing import Any

from pipeline.common.parts import PART_FIELDS, Part
from pipeline.design.conditions import Conditions
from pipeline.design.formula import BOLTZMANN, Curve, arrhenius
from pipeline.design.handbook import Choice, Choices, Family, Figures, environments, find_family
from pipeline.design.problems import one_of


class BadCell(Exception):
    def __init__(self, column: str, message: str) -> None:
        self.column, self.message = column, message


class Row:
    def __init__(self, part: Part, family: Family, style: Choice | None, conditions: Conditions) -> None:
        self.part, self.family, self.figures, self.conditions = part, family, family.figures, conditions
        self.chosen = {"style": style} if style else {}
        self._defaults = conditions.families.get(family.name, {}) if part.rate is None else {}

    def cell(self, column: str) -> Any:
        value = getattr(self.part, column)
        if value is None:
            value = self._defaults.get(column)
        if value is None and column in ("quality", "environment"):
            value = getattr(self.conditions, column)
        return value

    def number(self, column: str) -> float:
        value = self.cell(column)
        if value is None:
            raise BadCell(column, f"is needed for this {self.family.name}. Fill it in: {_meaning(column)}.")
        return float(value)

    def choice(self, column: str) -> Figures:
        if column not in self.chosen:
            self.chosen[column] = self._look_up(column)
        return self.chosen[column].figures

    def value(self, column: str) -> float:
        return float(self.choice(column)["value"])

    @property
    def style(self) -> Figures:
        return self.choice("style")

    def check_style(self) -> None:
        """Check that a named style is known, and agrees with any that the family's name implies."""
        if self.part.style is None or self.family.name == "custom":
            return
        if "style" not in self.family.choices:
            if not (find_family(f"{self.part.family} {self.part.style}") or self._style_names_family()):
                raise BadCell("style", f"the family {self.family.name} has no styles. Leave it empty.")
        else:
            named = self._look_up("style")
            if self.chosen.get("style", named).figures is not named.figures:
                raise BadCell(
                    "style", f'"{self.part.style}" contradicts "{self.part.family}". Keep one of them.'
                )
            self.chosen["style"] = named

    def band(self, column: str, bands: Sequence[Sequence[float]]) -> float:
        """Return the value of the first band whose limit the cell doesn't pass."""
        number = self.number(column)
        for limit, value in bands:
            if number <= limit:
                return value
        raise self.beyond(column, f"up to {bands[-1][0]:g}")

    def band_from(self, column: str, bands: Sequence[Sequence[float]]) -> float:
        """Return the value of the last band whose limit the cell reaches."""
        number = self.number(column)
        for limit, value in reversed(bands):
            if number >= limit:
                return value
        raise self.beyond(column, f"from {bands[0][0]:g}")

    def beyond(self, column: str, covered: str) -> BadCell:
        cause = (
            f"{self.number(column):g} is outside the handbook's range for this {self.family.name}, {covered}"
        )
        return BadCell(column, f"{cause}. Correct it, or give the supplier's rate.")

    def pi_q(self) -> float:
        return self.value("quality")

    def pi_e(self) -> float:
        code = self.choice("environment")["codes"][0]
        if code not in self.figures["pi_e"]:
            raise BadCell(
                "environment", f"the handbook allows no {self.family.name} in {code}. Use another part."
            )
        return float(self.figures["pi_e"][code])

    def _style_names_family(self) -> bool:
        meaning = find_family(self.part.style or "")
        return meaning is not None and meaning[0] is self.family

    def _look_up(self, column: str) -> Choice:
        table: Choices = environments() if column == "environment" else self.family.choices[column]
        name = self.cell(column)
        if name is None:
            elsewhere = column if column in ("quality", "environment") else f"{column} for the family"
            fix = f"Fill it in, or set {elsewhere} under [conditions]. {one_of(table.codes)}"
            raise BadCell(column, f"is needed for this {self.family.name}. {fix}")
        if (choice := table.find(name)) is None:
            raise BadCell(
                column, f'"{name}" is unknown for the family {self.family.name}. {table.advice(name)}'
            )
        return choice


def by_energy(electronvolts: float, scale: float = 1.0) -> Curve | float:
    return by_kelvins(electronvolts / BOLTZMANN, scale) if electronvolts else scale


def by_kelvins(kelvins: float, scale: float = 1.0) -> Curve:
    return Curve(arrhenius, "temperature", (scale, kelvins))


def peak_volts(direct: Any, alternating: float | None) -> Any:
    """Return V_dc + √2 V_rms."""
    return direct + math.sqrt(2) * (alternating or 0)


def _meaning(column: str) -> str:
    meaning = PART_FIELDS[column].meaning
    return meaning if meaning[1].isupper() else meaning[0].lower() + meaning[1:]
