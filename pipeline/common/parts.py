"""Define a row of a parts list, outside `design` so that reading files does not import the methods."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any, Literal

LARGEST = 1e12

Kind = Literal["text", "number"]


@dataclass(frozen=True)
class PartField:
    """An optional column of a parts list."""

    name: str
    kind: Kind
    meaning: str
    least: float = 0.0
    is_factor: bool = False

    def fault(self, value: object) -> str | None:
        if self.kind == "text":
            return None if isinstance(value, str) else f"must be text, not {value}."
        if isinstance(value, bool) or not isinstance(value, int | float | Real):
            return f'must be a number, not "{value}".'
        if not (value < self.least) and value <= LARGEST:
            return None
        least = "above 0" if self.least == _ABOVE_ZERO else f"of {self.least:g} or more"
        return f"must be a finite number {least}, up to {LARGEST:g}; it is {value}."


_ABOVE_ZERO = 1e-15


def _text(meaning: str) -> Any:
    return field(default=None, metadata={"kind": "text", "meaning": meaning})


def _number(meaning: str, least: float = _ABOVE_ZERO, is_factor: bool = False) -> Any:
    about = {"kind": "number", "meaning": meaning, "least": least, "is_factor": is_factor}
    return field(default=None, metadata=about)


def _factor(meaning: str) -> Any:
    return _number(f"Overrides {meaning}", is_factor=True)


@dataclass(frozen=True)
class Part:
    """A row of a parts list, in which None stands for an empty cell.

    `source` is the caller's own, and comes back with every problem.
    """

    reference: str
    source: Hashable = None

    quantity: float | None = _number("How many such parts; 1 if empty, 0 if not fitted", 0)
    module: str | None = _text("The module that it belongs to")
    rate: float | None = _number("The supplier's failures per 10⁶ h, used instead of the handbook", 0)
    family: str | None = _text("Such as resistor, or with the style: SMD resistor")
    style: str | None = _text("The handbook's style or a name for it, such as RM or Zener")
    quality: str | None = _text("The quality level, such as commercial")
    environment: str | None = _text("Such as GB or ground benign")

    celsius: float | None = _number(
        "Its junction, hot-spot or case temperature; with a rise, its ambient", -273
    )
    rise: float | None = _number("Its self-heating, °C", 0)
    thermal_resistance: float | None = _number("°C per watt of `power`, which gives the rise", 0)
    rated_celsius: float | None = _number("Its highest rated temperature")
    stress: float | None = _number("Applied over rated, 0 to 1, instead of the two figures", 0)
    power: float | None = _number("Watts dissipated", 0)
    rated_power: float | None = _number("Rated watts")
    volts: float | None = _number(
        "DC volts applied: reverse for a diode, collector to emitter for a transistor", 0
    )
    ac_volts: float | None = _number("RMS volts on top of the DC", 0)
    rated_volts: float | None = _number("Rated volts")
    amps: float | None = _number("Amperes, per contact", 0)
    rated_amps: float | None = _number("Rated amperes, for a resistive load")

    microfarads: float | None = _number("Capacitance")
    ohms_per_volt: float | None = _number("Circuit resistance in series with a solid tantalum capacitor", 0)
    construction: str | None = _text("A diode's contact: bonded or spring")
    junctions: float | None = _number("Junctions of a high-voltage stack", 1)
    application: str | None = _text("A transistor's use: linear, switching or, for a FET, power")
    megahertz: float | None = _number("Frequency of a crystal or a transistor")
    complexity: float | None = _number(
        "Gates of logic, transistors of a linear circuit, bits of a processor", 1
    )
    technology: str | None = _text("A digital circuit's process, such as LSTTL, if not that of its style")
    package: str | None = _text("A microcircuit's package, such as plastic or hermetic")
    pins: float | None = _number("A microcircuit's functional pins", 1)
    years_in_production: float | None = _number("How long the microcircuit's type has been made", 0)
    screening_points: float | None = _number("Points of a custom screening, instead of a quality")
    square_inches: float | None = _number("Radiating area of a transformer or coil")
    pounds: float | None = _number("Weight of a transformer or coil")
    input_power: float | None = _number("Watts into a transformer or coil whose loss is unknown", 0)
    load_type: str | None = _text("What a relay or switch drives: resistive, inductive or lamp")
    contact_form: str | None = _text("A relay's contacts, such as SPDT")
    contacts: float | None = _number("Active contacts of a toggle or pushbutton switch", 1)
    cycles_per_hour: float | None = _number("A relay's operations", 0)
    matings: float | None = _number("A connector's matings per 1,000 h", 0)
    gauge: float | None = _number("A connector's contact gauge")
    sides: str | None = _text("`one` for half a connector; a mated `pair` if empty")

    lambda_b: float | None = _factor("the base rate")
    c1: float | None = _factor("a microcircuit's die rate")
    c2: float | None = _factor("a microcircuit's package rate")
    pi_t: float | None = _factor("the temperature factor")
    pi_p: float | None = _factor("a resistor's power factor")
    pi_s: float | None = _factor("the stress factor")
    pi_v: float | None = _factor("a capacitor's voltage factor")
    pi_c: float | None = _factor("the capacitance or contact factor")
    pi_sr: float | None = _factor("the series resistance factor")
    pi_a: float | None = _factor("the application factor")
    pi_r: float | None = _factor("the power rating factor")
    pi_l: float | None = _factor("the learning or load factor")
    pi_cyc: float | None = _factor("the cycling factor")
    pi_f: float | None = _factor("a relay's construction factor")
    pi_k: float | None = _factor("the mating factor")
    pi_q: float | None = _factor("the quality factor")
    pi_e: float | None = _factor("the environment factor")


PART_FIELDS = {
    column.name: PartField(column.name, **column.metadata) for column in fields(Part) if column.metadata
}


def parts_from(rows: Iterable[Mapping[str, Any]]) -> tuple[Part, ...]:
    """Build parts from rows of `staging.design`."""
    return tuple(Part(row["reference"], row["row_id"], *(row[name] for name in PART_FIELDS)) for row in rows)
