"""Charts over age: the reliability curve and the Weibull plot."""

import math

import numpy as np
from matplotlib.axes import Axes

from pipeline.reports.charts.canvas import (
    BAND,
    DASHED,
    DOTTED,
    INK,
    MAIN,
    age_label,
    numbered,
    share_axis,
    ticks,
)
from pipeline.reports.view import View

_PAPER_SHARES = (*(10.0**power for power in range(-9, -1)), 0.05, 0.1, 0.2, 0.5, 0.9, 0.99, 0.9999)


def reliability_curve(view: View, axes: Axes) -> None:
    """As far as the oldest unit, and no further."""
    _ = view.language.gettext
    rows, oldest = view.facts.rows("kaplan_meier"), view.model["oldest_age"]
    unit, size = view.unit_for(oldest)
    ages = np.array([0, *(row["age"] for row in rows), oldest]) / size
    curve, lower, upper = (
        np.array([1, *(row[name] for row in (*rows, rows[-1]))], dtype=float)
        for name in ("reliability", "lower", "upper")
    )
    axes.step(ages, curve, where="post", label=_("Kaplan–Meier"), **MAIN)
    edges = np.repeat(ages, 2)[1:-1]
    under, over = (np.repeat(limit[:-1], 2) for limit in (lower, upper))
    axes.fill_between(edges, under, over, label=_("{level} limits", level=view.level), **BAND)
    grid = oldest * np.linspace(0, 1, 120) ** 2
    if view.weibull.get("scale"):
        with np.errstate(over="ignore"):
            fitted = np.exp(-((grid / view.weibull["scale"]) ** view.weibull["shape"]))
        axes.plot(grid / size, fitted, label=_("Weibull, maximum likelihood"), **DASHED)
    if rate := view.exponential.get("rate"):
        axes.plot(grid / size, np.exp(-rate * grid), label=_("Constant rate"), **DOTTED)
    share_axis(view, axes, float(np.nanmin([*curve, *lower])))
    if (warranty := view.model["warranty_age"]) and 0.04 * oldest < warranty < oldest:
        axes.axvline(warranty / size, color="#666666", linewidth=0.6)
        on_axis = axes.get_xaxis_transform()
        axes.text(warranty / size, 1.02, _("warranty ends"), transform=on_axis, ha="center", color="#555555")
    axes.set_xticks(*numbered(view, ticks(0, oldest / size, 8)))
    axes.set(xlim=(0, 1.01 * oldest / size), xlabel=age_label(view, unit), ylabel=_("Reliability"))


def weibull_plot(view: View, axes: Axes) -> None:
    """ln(−ln R) over ln t, on which a Weibull law is a straight line."""
    _ = view.language.gettext
    points, steps = view.facts.rows("herd_johnson"), view.facts.rows("kaplan_meier")
    unit, size = view.unit_for(view.model["oldest_age"])
    x = np.log([row["age"] / size for row in points])
    y = np.array([row["log_hazard"] for row in points])
    end = math.log(view.model["oldest_age"] / size)
    span = np.array([x[0] - 0.35, end + 0.35])
    dots = 3.6 if len(points) < 60 else 2
    axes.plot(x, y, "o", color=INK, markersize=dots, markeredgewidth=0, label=_("Failures (Herd–Johnson)"))

    edges = np.repeat([*np.log([row["age"] / size for row in steps]), end], 2)[1:-1]
    with np.errstate(divide="ignore"):
        band = np.log(-np.log(np.array([(row["lower"], row["upper"]) for row in steps], dtype=float)))
    label = _("Kaplan–Meier {level} limits", level=view.level)
    axes.fill_between(edges, *np.repeat(band, 2, axis=0).T, label=label, **BAND)
    for method, label, style in (
        ("ml", _("Weibull, maximum likelihood"), DASHED),
        ("herd_johnson", _("Weibull, regression"), DOTTED),
    ):
        if (fit := view.facts.last("weibull", method=method)).get("scale"):
            axes.plot(span, fit["shape"] * (span - math.log(fit["scale"] / size)), label=label, **style)

    heights = [*y, *band[np.isfinite(band)]]
    low, high = min(heights) - 0.4, max(heights) + 0.4
    marks = _paper_marks(low, high)
    axes.set_yticks(list(marks), [view.language.level(share) for share in marks.values()])
    ages, labels = numbered(view, _round_ages(*np.exp(span)))
    axes.set_xticks(np.log(ages), labels)
    axes.set(xlim=span, ylim=(low, high), xlabel=age_label(view, unit), ylabel=_("Share failed"))


def _paper_marks(low: float, high: float) -> dict[float, float]:
    """Shares failed by their heights, far enough apart to be read."""
    marks: dict[float, float] = {}
    for share in _PAPER_SHARES:
        height = math.log(-math.log1p(-share))
        if low <= height <= high and height - max(marks, default=-math.inf) > (high - low) / 14:
            marks[height] = share
    return marks


def _round_ages(low: float, high: float) -> list[float]:
    decades = math.log10(high / low)
    if decades < 0.8:
        return ticks(low, high)
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1, math.ceil(decades / 8))
    ages = (digit * 10.0**power for power in powers for digit in ((1, 2, 5) if decades < 3.2 else (1,)))
    return [age for age in ages if low <= age <= high]
