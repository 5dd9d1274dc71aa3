"""Work out a part's stresses and temperature from whichever cells give them."""

import math

from pipeline.design.formula import COLDEST, SLACK, STRESSES, Duty
from pipeline.design.row import BadCell, Row, peak_volts

# A stress typed beside the two figures that give it is usually rounded.
_AGREEMENT = 0.02


def electrical_duty(row: Row, needs: set[str]) -> dict[str, float]:
    """Return the fields of a `Duty` that say how much of its ratings the part uses."""
    duty = {"power": row.part.power or 0.0, "amps": row.part.amps or 0.0}
    for stress in STRESSES:
        is_needed = f"{stress}_ratio" in needs or (stress in needs and row.part.power is None)
        ratio = duty[f"{stress}_ratio"] = _ratio(row, stress, is_needed)
        if ratio > 1 + SLACK:
            column = stress if _applied(row, stress) is not None and row.cell(f"rated_{stress}") else "stress"
            raise BadCell(
                column,
                f"the part works at {ratio:.3g} times its rating, and the handbook stops at 1. "
                "Check the units (half load is a stress of 0.5), or choose a part of a higher rating.",
            )
    if "power" in needs:
        if row.part.power is None:
            duty["power"] = duty["power_ratio"] * row.number("rated_power")
        if duty["power"] == 0:
            raise BadCell(
                "power", "at 0 W the handbook's formula gives no rate. Give the real power, or pi_p."
            )
    return duty


def thermal_duty(row: Row, needs: set[str]) -> dict[str, float]:
    """Return the fields of a `Duty` that give the part's temperature and its range."""
    celsius = row.conditions.celsius if row.part.celsius is None else row.part.celsius
    rated = row.cell("rated_celsius") or math.inf
    if "temperature" not in needs:
        return (
            {} if celsius is None else {"celsius": celsius, "hottest": rated, "rise": row.cell("rise") or 0}
        )
    if celsius is None:
        raise BadCell(
            "celsius", f"is needed for this {row.family.name}. Fill it in, or set it under [conditions]."
        )
    hottest = min(row.figures["hottest"], rated)
    return {"celsius": celsius, "coldest": COLDEST, "hottest": hottest, **_heating(row)}


def check_temperature(duty: Duty) -> None:
    temperature = duty.temperature
    if temperature > duty.hottest + SLACK:
        cause = f"the part reaches {temperature:.4g} °C, and its range ends at {duty.hottest:g} °C"
        raise BadCell("celsius", f"{cause}. Check the figure, cool the part, or give the supplier's rate.")
    if temperature < duty.coldest - SLACK:
        cause = f"{temperature:.4g} °C is below the range, which starts at {duty.coldest:g} °C"
        raise BadCell("celsius", f"{cause}. Enter {duty.coldest:g}, which gives a higher rate.")


def _applied(row: Row, stress: str) -> float | None:
    if stress == "volts" and row.cell("ac_volts"):
        return float(peak_volts(row.part.volts or 0, row.cell("ac_volts")))
    applied: float | None = getattr(row.part, stress)
    return applied


def _ratio(row: Row, stress: str, is_needed: bool) -> float:
    applied, rated = _applied(row, stress), row.cell(f"rated_{stress}")
    is_main = stress == row.figures["stress"]
    stated = row.part.stress if is_main else None
    if applied is not None and rated:
        if stated is not None and row.part.rate is None and abs(stated - applied / rated) > _AGREEMENT:
            cause = f"it is {stated:g}, but {stress} over rated_{stress} is {applied / rated:.3g}"
            raise BadCell("stress", f"{cause}. Correct one, or leave stress empty.")
        return float(applied / rated)
    if stated is not None or not is_needed:
        return stated or 0.0
    if applied is not None:
        return applied / row.number(f"rated_{stress}")
    default = row.conditions.stress if row.cell("stress") is None else row.cell("stress")
    if default is None:
        fix = f"Give {stress} and rated_{stress}, or stress, or set stress under [conditions]."
        raise BadCell("stress", f"is needed for this {row.family.name}. {fix}")
    return float(default)


def _heating(row: Row) -> dict[str, float]:
    if row.part.rise is not None:
        return {"rise": row.part.rise}
    # A family's default must not be added to a junction temperature that the row gives outright.
    cell = row.cell if row.part.celsius is None else lambda column: getattr(row.part, column)
    if cell("thermal_resistance") is not None:
        row.number("power")
        return {"rise_per_watt": cell("thermal_resistance")}
    if "hot_spot" in row.figures and (cell("square_inches") or cell("pounds")):
        return _hot_spot(row)
    if "heating_by_gauge" in row.figures and row.part.amps is not None:
        gauges = row.figures["heating_by_gauge"]
        if (gauge := f"{row.number('gauge'):g}") not in gauges:
            raise row.beyond("gauge", ", ".join(gauges))
        return {"contact_heating": gauges[gauge]}
    if cell("rise") is not None:
        return {"rise": cell("rise")}
    if row.part.celsius is not None or not row.figures.get("heats_itself"):
        return {}
    if row.conditions.rise is None:
        causes = "amps and gauge" if "heating_by_gauge" in row.figures else "thermal_resistance and power"
        raise BadCell(
            "celsius",
            f"this {row.family.name} runs hotter than the ambient. Give its own temperature, or rise, "
            f"or {causes}, or set rise under [conditions].",
        )
    return {"rise": row.conditions.rise}


def _hot_spot(row: Row) -> dict[str, float]:
    """Return the rise 1.1 ΔT: ΔT = 125 W_loss / area, 11.5 W_loss / lb^0.6766 or 2.1 W_in / lb^0.6766."""
    law = row.figures["hot_spot"]
    if row.part.power is not None and row.cell("square_inches"):
        return {"rise_per_watt": law["margin"] * law["by_area"] / row.number("square_inches")}
    if row.cell("input_power") is None:
        row.number("power")
    per_watt = law["margin"] / row.number("pounds") ** law["weight_exponent"]
    if row.part.power is not None:
        return {"rise_per_watt": per_watt * law["by_loss"]}
    return {"rise": per_watt * law["by_input"] * row.number("input_power")}
