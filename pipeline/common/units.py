"""Define the units of age and of temperature."""

HOURS = "hours"
HOURS_A_YEAR = 8766.0
ZERO_CELSIUS = 273.15
"""The temperature of 0 °C in kelvin."""

_IN_A_YEAR = {
    "seconds": HOURS_A_YEAR * 3600,
    "minutes": HOURS_A_YEAR * 60,
    HOURS: HOURS_A_YEAR,
    "days": HOURS_A_YEAR / 24,
    "weeks": HOURS_A_YEAR / 24 / 7,
    "months": 12.0,
    "years": 1.0,
}
_SYMBOLS = {"s": "seconds", "min": "minutes", "h": HOURS, "hr": HOURS, "hrs": HOURS, "d": "days"}


def year_in(unit: str) -> float | None:
    """Return how many of this unit make a year, or None if it is no unit of time."""
    return _IN_A_YEAR.get(unit)


def standard_unit(unit: str) -> str:
    """Return the standard name of a configured unit: `days` for `Day`, and `hours` for `h`."""
    word = unit.strip().lower()
    word = _SYMBOLS.get(word, word)
    return f"{word}s" if f"{word}s" in (*_IN_A_YEAR, "cycles", "miles") else word
