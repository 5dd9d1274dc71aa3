"""What all charts share: size, style, axes in the reader's language, and the way into the page."""

import base64
from collections.abc import Callable, Sequence
from datetime import date
from io import BytesIO
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from pipeline.reports.view import View

INK = "#17466b"
MAIN: dict[str, Any] = {"color": INK, "linewidth": 1.7}
DASHED: dict[str, Any] = {"color": "#b4530a", "linewidth": 1.3, "linestyle": (0, (5, 2))}
DOTTED: dict[str, Any] = {"color": "#333333", "linewidth": 1.1, "linestyle": (0, (1, 1.8))}
BAND: dict[str, Any] = {"color": "#d3e0ea", "linewidth": 0, "zorder": 0.4}

_WIDTH_MM = 174
_MM_AN_INCH = 25.4
_MOST_MONTH_TICKS = 8
_STYLE = {
    "font.family": "DejaVu Sans",
    "font.size": 7.5,
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "fieldlife",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#666666",
    "axes.linewidth": 0.6,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#c4c4c4",
    "grid.linewidth": 0.3,
    "xtick.major.size": 0,
    "ytick.major.size": 0,
    "xtick.major.pad": 5,
    "legend.frameon": False,
    "legend.handlelength": 2.6,
}


def chart(draw: Callable[[View, Axes], None], view: View, height_mm: float = 62) -> str:
    """A `data:` address of an SVG. A user's matplotlibrc has no say in it."""
    with matplotlib.style.context(["default", _STYLE]):
        figure = Figure((_WIDTH_MM / _MM_AN_INCH, height_mm / _MM_AN_INCH), layout="constrained")
        axes = figure.add_subplot()
        draw(view, axes)
        figure.legend(loc="outside upper left", ncols=2, borderaxespad=0.1)
        svg = BytesIO()
        figure.savefig(svg, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return f"data:image/svg+xml;base64,{base64.b64encode(svg.getvalue()).decode()}"


def ticks(low: float, high: float, most: int = 6) -> list[float]:
    values = MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(low, high)
    slack = (high - low) * 1e-9
    return [float(f"{value:.12g}") for value in values if low - slack <= value <= high + slack]


def numbered(view: View, values: Sequence[float]) -> tuple[Sequence[float], list[str]]:
    """Arguments for `set_xticks` and `set_yticks`."""
    return values, [view.language.number(value, 6) for value in values]


def share_axis(view: View, axes: Axes, lowest: float, highest: float = 1) -> None:
    """From a little under the lowest share drawn, so that a fall of a tenth of a percent still shows."""
    span = max(highest - lowest, 1e-5)
    low, high = max(lowest - 0.08 * span, 0), min(highest + 0.08 * span, 1)
    values = ticks(low, high)
    axes.set_yticks(values, [view.language.level(value) for value in values])
    axes.set_ylim(low - 0.01 * span, high + 0.02 * span)


def age_label(view: View, unit: str) -> str:
    _ = view.language.gettext
    names = {
        "years": _("years"),
        "months": _("months"),
        "weeks": _("weeks"),
        "days": _("days"),
        "hours": _("hours"),
        "minutes": _("minutes"),
        "seconds": _("seconds"),
        "cycles": _("cycles"),
        "miles": _("miles"),
    }
    return _("Age, {unit}", unit=names.get(unit, unit))


def month_axis(view: View, axes: Axes, months: Sequence[date]) -> list[int]:
    """Labels the axis, and returns each month's place on it."""
    places = [12 * month.year + month.month - 1 for month in months]
    span = places[-1] - places[0]
    step = next((s for s in (1, 2, 3, 6, 12, 24, 60) if span < s * _MOST_MONTH_TICKS), 120)
    marked = [place for place in range(places[0], places[-1] + 1) if place % step == 0]
    days = [date(place // 12, place % 12 + 1, 1) for place in marked]
    axes.set_xticks(marked, [str(day.year) if step >= 12 else view.language.month(day) for day in days])
    axes.set_xlim(places[0] - 0.02 * span, places[-1] + 0.02 * span)
    return places
