"""Compute each family's factors. One that the row overrides is not worked out, and so asks for no cell."""

import math
from collections.abc import Callable

from pipeline.design.formula import Curve, contact_wear, exponential, floored_power_law, power_law
from pipeline.design.row import BadCell, Row, by_energy, by_kelvins

Factors = dict[str, Callable[[Row], Curve | float]]


def _style_rate(row: Row) -> float:
    return float(row.style["lambda_b"])


def _family_rate(row: Row) -> float:
    return float(row.figures["lambda_b"])


def _resistor_power(row: Row) -> Curve | float:
    """Return π_P = W^0.39."""
    if row.conditions.resistor_power == "rated":
        return math.pow(row.number("rated_power"), row.figures["power_exponent"])
    return Curve(power_law, "power", (1, row.figures["power_exponent"], 0))


def _resistor_stress(row: Row) -> Curve | float:
    return Curve(exponential, "power_ratio", tuple(row.style["pi_s"])) if "pi_s" in row.style else 1


def _diode_stress(row: Row) -> Curve | float:
    """Return π_S = 0.054 up to S = 0.3, then S^2.43."""
    law = row.figures["pi_s"]
    curve = Curve(floored_power_law, "volts_ratio", (law["knee"], law["floor"], law["exponent"]))
    return curve if "has_pi_s" in row.style else 1


def _at_low_frequency(row: Row, rate: float) -> float:
    if (row.cell("megahertz") or 0) > row.figures["megahertz"]:
        raise row.beyond("megahertz", f"up to {row.figures['megahertz']}")
    return rate


def _fet_application(row: Row) -> float:
    """Return the application factor π_A. From 2 W rated, a FET is a power FET whatever its use."""
    bands = row.figures["power_pi_a"]
    if row.number("rated_power") >= bands[0][0] or "value" not in row.choice("application"):
        return row.band_from("rated_power", bands)
    return row.value("application")


def _die_rate(row: Row) -> float:
    if "c1" not in row.style:
        raise BadCell("c1", "Fieldlife has no figure for memories. Fill it in, or give the supplier's rate.")
    return row.band("complexity", row.style["c1"])


def _die_temperature(row: Row) -> Curve | float:
    """Return π_T = 0.1 A(Ea, T)."""
    process = row.choice("technology") if row.cell("technology") else row.style
    # A linear circuit or a memory keeps its own energy even if it is made in CMOS.
    return by_energy(max(process["ea"], row.style["ea"]), row.figures["pi_t_scale"])


def _screening(row: Row) -> float:
    """Return π_Q, which is 2 + 87 / points for a custom screening."""
    if row.cell("screening_points") is None:
        return row.pi_q()
    least, spread = row.figures["screened"]
    return float(least + spread / row.number("screening_points"))


def _learning(row: Row) -> float:
    """Return π_L = 0.01 exp(5.35 − 0.35 Y), but 2 up to 0.1 years and 1 from 2 years."""
    years, law = row.number("years_in_production"), row.figures["pi_l"]
    if law["new"][0] < years < law["mature"][0]:
        return float(law["scale"] * math.exp(law["a"] - law["b"] * years))
    return float(law["new" if years <= law["new"][0] else "mature"][1])


def _contact_load(row: Row) -> Curve:
    """Return π_L = exp((S/d)²)."""
    return Curve(contact_wear, "amps_ratio", (row.value("load_type"),))


def _cycling(row: Row) -> float:
    """Return π_CYC = c/10, at least 0.1; if commercial, at least 1, and (c/100)² above 1,000 an hour."""
    cycles = row.number("cycles_per_hour")
    if "commercial" not in row.choice("quality")["codes"]:
        return max(cycles / 10, 0.1)
    return max(cycles / 10, 1) if cycles <= 1000 else (cycles / 100) ** 2


def _switch_contacts(row: Row) -> float:
    exponent = row.style.get("contact_exponent")
    return math.pow(row.number("contacts"), exponent) if exponent else 1


_GRADE: Factors = {"pi_q": Row.pi_q, "pi_e": Row.pi_e}
_WOUND: Factors = {"lambda_b": _style_rate, "pi_t": lambda row: by_energy(row.figures["ea"]), **_GRADE}
_JUNCTION: Factors = {"pi_t": lambda row: by_kelvins(row.figures["c"])}

FACTORS: dict[str, Factors] = {
    "resistor": {
        "lambda_b": _style_rate,
        "pi_t": lambda row: by_energy(row.style["ea"]),
        "pi_p": _resistor_power,
        "pi_s": _resistor_stress,
        **_GRADE,
    },
    "capacitor": {
        "lambda_b": _style_rate,
        "pi_t": lambda row: by_energy(row.style["ea"]),
        "pi_c": lambda row: math.pow(row.number("microfarads"), row.style["m"]),
        "pi_v": lambda row: Curve(power_law, "volts_ratio", (row.style["s0"], row.style["n"], 1)),
        "pi_sr": lambda row: (
            row.band("ohms_per_volt", row.figures["pi_sr"]) if "has_pi_sr" in row.style else 1
        ),
        **_GRADE,
    },
    "diode": {
        "lambda_b": lambda row: (
            _style_rate(row) * (row.number("junctions") if "per_junction" in row.style else 1)
        ),
        "pi_t": lambda row: by_kelvins(row.style["c"]),
        "pi_s": _diode_stress,
        "pi_c": lambda row: row.value("construction"),
        **_GRADE,
    },
    "bipolar transistor": {
        "lambda_b": lambda row: _at_low_frequency(row, _family_rate(row)),
        **_JUNCTION,
        "pi_a": lambda row: row.value("application"),
        "pi_r": lambda row: float(floored_power_law(row.number("rated_power"), **row.figures["pi_r"])),
        "pi_s": lambda row: Curve(exponential, "volts_ratio", tuple(row.figures["pi_s"])),
        **_GRADE,
    },
    "fet": {
        "lambda_b": lambda row: _at_low_frequency(row, _style_rate(row)),
        **_JUNCTION,
        "pi_a": _fet_application,
        **_GRADE,
    },
    "optoelectronic": {"lambda_b": _style_rate, **_JUNCTION, **_GRADE},
    "microcircuit": {
        "c1": _die_rate,
        "pi_t": _die_temperature,
        "c2": lambda row: row.choice("package")["a"] * row.number("pins") ** row.choice("package")["b"],
        "pi_e": Row.pi_e,
        "pi_q": _screening,
        "pi_l": _learning,
    },
    "transformer": _WOUND,
    "coil": _WOUND,
    "relay": {
        "lambda_b": lambda row: by_energy(
            row.band_from("rated_celsius", row.figures["ea"]), _family_rate(row)
        ),
        "pi_l": _contact_load,
        "pi_c": lambda row: row.value("contact_form"),
        "pi_cyc": _cycling,
        "pi_f": lambda row: row.style["pi_f"],
        **_GRADE,
    },
    "solid state relay": {"lambda_b": _family_rate, **_GRADE},
    "switch": {"lambda_b": _style_rate, "pi_l": _contact_load, "pi_c": _switch_contacts, **_GRADE},
    "connector": {
        "lambda_b": lambda row: _style_rate(row) * (row.value("sides") if row.cell("sides") else 1),
        "pi_t": lambda row: by_energy(row.figures["ea"]),
        "pi_k": lambda row: row.band("matings", row.figures["pi_k"]),
        **_GRADE,
    },
    "crystal": {
        "lambda_b": lambda row: _family_rate(row) * row.number("megahertz") ** row.figures["exponent"],
        **_GRADE,
    },
    "fuse": {"lambda_b": _family_rate, "pi_e": Row.pi_e},
    "connection": {"lambda_b": _style_rate, "pi_e": Row.pi_e},
    "custom": {"lambda_b": lambda row: row.number("lambda_b")},
}
