"""Parse numbers as engineers write them (`100n`, `4k7`, `1/4W`, `25 V`), and reject ambiguous ones."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from pipeline.common.words import any_of, word_lists
from pipeline.ingest.context import Context, shown
from pipeline.ingest.values.numbers import Readings, decide_mark, meanings, readings_of
from pipeline.ingest.vocabulary import bare

_WITH_UNIT = re.compile(r"([-+−]?[\d.,' ]*\d\.?(?:[eE][-+]?\d+)?) ?(.*)")
_UNIT_AS_POINT = re.compile(r"(\d{1,6})([^\W\d_eE]{1,2})(\d{1,6}) ?([^\W\d_]*)")
_FRACTION = re.compile(r"([1-9]\d?)/([1-9]\d?) ?(\D*)")
_MAY_BE_GROUPED = re.compile(r"[-+−]?[1-9]\d{0,2}[.,]\d{3}")
_NOTHING = re.compile(f"(?i)[-–—]*|{any_of('measures', 'nothing')}")
_LEAST_BARE_RATE = 2e-5


@dataclass(frozen=True, eq=False)
class Measure:
    """The ways in which the numbers of a column may be written."""

    example: str
    units: Mapping[str, float] = field(default_factory=dict)
    """The suffixes that may follow a number, each with its factor to the column's own unit."""
    ignores_case: bool = True
    is_count: bool = False

    def scale(self, unit: str) -> float | None:
        plain = unicodedata.normalize("NFKC", unit).replace(" ", "").replace("−", "-").removesuffix(".")
        return self.units.get(plain.lower() if self.ignores_case else plain)


def _units(unit: str, prefixes: Mapping[str, float], own: float | None = 1) -> dict[str, float]:
    """Map each way to write a unit to its factor. `unit` and `prefixes` name word lists under `measures`."""
    lists = word_lists("measures")
    symbols = [symbol for name in unit.split() for symbol in lists[name]]
    return {
        prefix + symbol: scale
        for name, scale in prefixes.items()
        for prefix in lists[name]
        for symbol in ("", *symbols)
    } | (dict.fromkeys(symbols, own) if own else {})


# No part takes megawatts, so `MW` is a milliwatt in capitals or a slip. `mF` once meant µF.
_SI = {"pico": 1e-12, "nano": 1e-9, "micro": 1e-6, "milli": 1e-3, "kilo": 1e3}
_WATTS = Measure("0.25, 1/4W or 250 mW", _units("watts", _SI), ignores_case=False)
_VOLTS = Measure("25 V or 3V3", _units("volts dc_volts", _SI), ignores_case=False)
_AMPS = Measure("0.5 or 500 mA", _units("amps", _SI), ignores_case=False)
_CELSIUS = Measure("85 or 85 °C", _units("celsius", {}))
_COUNT = Measure("2", _units("pieces", {}), is_count=True)
PLAIN = Measure("4700 or 4k7", _units("", {"kilo": 1e3}))
SIMULATED = Measure("0.0047 or 4.7m", _units("simulated", _SI | {"simulated_mega": 1e6}), ignores_case=False)
MEASURES = {
    **dict.fromkeys(("power", "rated_power", "input_power"), _WATTS),
    **dict.fromkeys(("volts", "rated_volts"), _VOLTS),
    **dict.fromkeys(("amps", "rated_amps"), _AMPS),
    **dict.fromkeys(("celsius", "rated_celsius", "rise"), _CELSIUS),
    **dict.fromkeys(("quantity", "pins", "contacts", "junctions"), _COUNT),
    "ac_volts": Measure("230 V", _units("volts ac_volts", _SI), ignores_case=False),
    "complexity": Measure("4700 or 4k7", PLAIN.units, is_count=True),
    "thermal_resistance": Measure("50 or 50 °C/W", _units("thermal_resistance", {})),
    "stress": Measure("0.5 or 50%", {"%": 0.01}),
    "microfarads": Measure(
        "100n, 4u7 or 10 µF", _units("farads", {"pico": 1e-6, "nano": 1e-3, "micro": 1}, None)
    ),
    "megahertz": Measure(
        "16 MHz or 32k768", _units("hertz", {"kilo": 1e-3, "mega": 1, "giga": 1e3}, 1e-6), ignores_case=False
    ),
    "rate": Measure(
        "0.05 (per 10⁶ h) or 50 FIT",
        _units("per_million_hours", {}) | _units("per_hour", {}, 1e6) | _units("fit", {}, 1e-3),
    ),
}


class Cell(NamedTuple):
    text: str
    exact: float | None = None
    """The cell's value, if it is a workbook's number cell."""
    heading_scale: float | None = None
    """The factor of the unit in the heading; None if there is none, and 0 if a bare number won't do."""


class _Written(NamedTuple):
    digits: str
    readings: Readings
    scale: float | None


def read_measures(
    columns: Mapping[str, tuple[Measure, Sequence[Cell]]], context: Context
) -> dict[str, list[float | str | None]]:
    """Return, by column, each cell's value, or what is wrong with it, or None if it is empty."""
    written = {
        name: {cell: _written(cell, measure) for cell in set(cells)}
        for name, (measure, cells) in columns.items()
    }
    evidence = {name: [w.readings for w in cells.values() if w] for name, cells in written.items()}
    context.decimal = decide_mark(evidence, (), context)
    found = {}
    for name, (measure, cells) in columns.items():
        values = {
            cell: _value(name, cell, form, measure, context.decimal) for cell, form in written[name].items()
        }
        found[name] = [values[cell] for cell in cells]
    return found


def _plain(text: str) -> str:
    return " ".join(re.sub("[¼½¾⅛]", lambda f: "|" + unicodedata.normalize("NFKC", f[0]), bare(text)).split())


def _written(cell: Cell, measure: Measure) -> _Written | None:
    if cell.exact is not None:
        return _Written("", dict.fromkeys(".,", cell.exact), None)
    text = _plain(cell.text).removeprefix("|").replace("⁄", "/")
    if measure is _WATTS and (found := _FRACTION.fullmatch(text)):
        digits, readings, unit = "", dict.fromkeys(".,", int(found[1]) / int(found[2])), found[3]
    elif found := _UNIT_AS_POINT.fullmatch(text):
        digits, readings, unit = "", dict.fromkeys(".,", float(f"{found[1]}.{found[3]}")), found[2] + found[4]
    elif found := _WITH_UNIT.fullmatch(text):
        digits, readings, unit = found[1], readings_of(found[1]), found[2]
    else:
        return None
    scale = measure.scale(unit) if unit else None
    return _Written(digits, readings, scale) if readings and (scale or not unit) else None


def _value(
    name: str, cell: Cell, form: _Written | None, measure: Measure, mark: str | None
) -> float | str | None:
    def wrong(why: str) -> str:
        return f"{name} {shown(cell.text)} {why}"

    if form is None:
        text = bare(cell.text)
        is_empty = not text or (name != "quantity" and _NOTHING.fullmatch(text))
        return None if is_empty else wrong(f"can't be read as one number. Write it like {measure.example}.")
    if not (numbers := meanings(form.readings, mark)):
        return wrong(f'does not have the file\'s decimal mark, "{mark}". Use that one.')
    number = numbers.pop()
    # 32.768 kHz, pasted from a datasheet into a list with decimal commas, is no 32,768 kHz.
    if numbers or (_MAY_BE_GROUPED.fullmatch(form.digits) and abs(number) >= 1000 and not measure.is_count):
        return wrong("may have a decimal mark or a thousands separator. Drop the separator, or set decimal.")
    if form.scale is None:
        if cell.heading_scale == 0:
            return wrong(f"has no unit. Write it like {measure.example}, or put the unit in the heading.")
        if name == "stress" and cell.heading_scale and 0 < number <= 1:
            return wrong("may be a share or a percentage. Write it with %, or drop the % from the heading.")
        if name == "rate" and cell.heading_scale is None and 0 < number < _LEAST_BARE_RATE:
            return wrong('looks like a rate per hour. Write it in FIT, or head the column "rate (1/h)".')
    return float(f"{number * (form.scale or cell.heading_scale or 1):.15g}")
