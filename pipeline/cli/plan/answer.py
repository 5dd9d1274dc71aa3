"""What a planning command says, for a person or for a script."""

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
    """To four digits, or whole from 1,000 on."""
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e15 else f"{value:.4g}"


def at_least(value: float) -> str:
    """A need, which rounding must not make smaller."""
    step = min(1.0, 10.0 ** (math.floor(math.log10(value)) - 3))
    return amount(math.ceil(value / step - 1e-9) * step)


def chance(value: float) -> str:
    """To four decimals, or more where it would look like 0 or 1."""
    nearness = min(value, 1 - value)
    return (
        f"{value:.{min(15, max(4, 1 - math.floor(math.log10(nearness))))}f}" if nearness > 0 else f"{value:g}"
    )


def percent(level: float) -> str:
    return f"{100 * level:g}%"
