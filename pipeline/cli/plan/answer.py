"""Format a planning command's answer, as text for a person or as JSON for a script."""

import json
import math
from dataclasses import dataclass
from typing import Any

from pipeline.cli.terminal import say


@dataclass(frozen=True)
class Answer:
    figures: dict[str, Any]
    lines: list[str]

    def show(self, as_json: bool) -> None:
        say(json.dumps(self.figures, indent=2, allow_nan=False) if as_json else "\n".join(self.lines))


def amount(value: float) -> str:
    """Format a number to four significant digits, or as a whole number from 1,000 on."""
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e15 else f"{value:.4g}"


def at_least(value: float) -> str:
    """Format a required amount, rounding up so that it is never understated."""
    step = min(1.0, 10.0 ** (math.floor(math.log10(value)) - 3))
    return amount(math.ceil(value / step - 1e-9) * step)


def chance(value: float) -> str:
    """Format a probability to four decimals, or more where it would look like 0 or 1."""
    nearness = min(value, 1 - value)
    return (
        f"{value:.{min(15, max(4, 1 - math.floor(math.log10(nearness))))}f}" if nearness > 0 else f"{value:g}"
    )


def percent(level: float) -> str:
    return f"{100 * level:g}%"
