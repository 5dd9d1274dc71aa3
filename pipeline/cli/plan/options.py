"""Define the types of option that the planning commands take."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from pipeline.common.units import HOURS_A_YEAR

RATED_LIFE = 5 * HOURS_A_YEAR


def between(low: float, high: float, example: str, about: str, *names: str, metavar: str = "X") -> Any:
    """Declare a range-checked option. Unlike Typer's `min` and `max`, it refuses NaN and gives an example."""

    def checked(given: float | tuple[float, ...] | None) -> float | tuple[float, ...] | None:
        for value in () if given is None else given if isinstance(given, tuple) else (given,):
            if not low <= value <= high:
                raise typer.BadParameter(f"give a value from {low:.12g} to {high:.12g}, such as {example}.")
        return given

    return typer.Option(*names, callback=checked, metavar=metavar, help=about)


def _option_type(low: float, high: float, example: str, metavar: str) -> Callable[[str], Any]:
    return lambda about: between(low, high, example, about, metavar=metavar)


probability = _option_type(1e-6, 1 - 1e-9, "0.9", "P")
risk = _option_type(1e-4, 0.5, "0.1", "P")
span = _option_type(1e-6, 1e15, "1000", "T")
shape = _option_type(0.05, 50, "1.5", "B")
count = _option_type(0, 10**9, "3", "N")

Level = Annotated[float, between(0.6, 0.9999, "0.9", "The level of one-sided bounds.", metavar="P")]
RatedLife = Annotated[float, span("The age to which reliability refers. The default is 5 years in hours.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object instead.")]
IgnoredHome = Annotated[Path | None, typer.Option("--home", metavar="DIR", help="Accepted, but not read.")]
