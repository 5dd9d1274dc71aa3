"""Declare what holds for every part unless its row says otherwise, and how hard parts may be driven."""

from typing import Annotated, Literal, TypeVar

from pydantic import Field, field_validator

from pipeline.common.parts import PART_FIELDS
from pipeline.config.section import Section
from pipeline.design.handbook import environments, families, find_family
from pipeline.design.problems import suggestion
from pipeline.design.values import Amount, Celsius, Name, Probability, TextOrNumber

_Setting = TypeVar("_Setting")
_Limit = Annotated[float, Field(gt=0, le=1)]
_Defaults = dict[str, dict[str, TextOrNumber]]
_ROWS_OWN = ("quantity", "module", "rate", "family", "celsius", "power", "volts", "amps")


def _by_family(settings: dict[str, _Setting]) -> dict[str, _Setting]:
    found = {}
    for name, setting in settings.items():
        meaning = find_family(name)
        if meaning is None or meaning[1] is not None:
            raise ValueError(f'"{name}" is no family. {suggestion(name, families())}')
        if meaning[0].name in found:
            raise ValueError(f'"{name}" names the family {meaning[0].name} a second time. Keep one')
        found[meaning[0].name] = setting
    return found


class Conditions(Section):
    """The `[conditions]` table. Nothing has a default of its own that would move a rate."""

    environment: Name | None = None
    celsius: Celsius | None = None
    """The ambient temperature inside the device."""
    rise: Amount | None = None
    """The rise of junctions and hot spots over the ambient."""
    stress: Probability | None = None
    quality: Name | None = None
    resistor_power: Literal["dissipated", "rated"] = "dissipated"
    families: _Defaults = Field(default_factory=dict)
    """Values for the empty cells of one family's rows."""

    @field_validator("environment")
    @classmethod
    def _is_known(cls, name: str | None) -> str | None:
        if name is not None and environments().find(name) is None:
            raise ValueError(f"unknown environment ({environments().advice(name).removesuffix('.')})")
        return name

    @field_validator("families")
    @classmethod
    def _are_columns(cls, defaults: _Defaults) -> _Defaults:
        for family, cells in defaults.items():
            for column, value in cells.items():
                if column not in PART_FIELDS:
                    raise ValueError(f"{family}.{column} is no column. {suggestion(column, PART_FIELDS)}")
                if column in _ROWS_OWN:
                    raise ValueError(f"{family}.{column} can have no default. Give it in each part's row")
                if fault := PART_FIELDS[column].fault(value):
                    raise ValueError(f"{family}.{column} {fault}")
        return _by_family(defaults)


class Derating(Section):
    """The `[derating]` table: the highest share of a rating at which a part should work."""

    limit: _Limit = 0.8
    families: dict[str, _Limit] = Field(default_factory=dict)

    @field_validator("families")
    @classmethod
    def _are_families(cls, limits: dict[str, float]) -> dict[str, float]:
        return _by_family(limits)

    def limit_of(self, family: str | None) -> float:
        return self.families.get(family or "", self.limit)
