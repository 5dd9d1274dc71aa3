"""Draw charts of ln(−ln R) over ln t, on which a Weibull distribution is a straight line."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pipeline.reports.charts.axes import age_label, column, log_axis
from pipeline.reports.charts.plot import DASH_DOT, DASHED, DOTTED, MAIN, Axis, Chart, Plot
from pipeline.reports.data.facts import Row
from pipeline.reports.wording.view import View

_PAPER_SHARES = (*(10.0**power for power in range(-9, -1)), 0.05, 0.1, 0.2, 0.5, 0.9, 0.99, 0.9999)
_LAW_STYLES = {"exponential": DOTTED, "weibull": MAIN, "lognormal": DASHED, "limited_weibull": DASH_DOT}


def weibull_plot(view: View, height: float) -> Chart:
    _, points = view.language.gettext, plotted_points(view)
    heights = column(points, "log_hazard")
    plot = _paper(view, points[0]["age"], heights, height)
    size = 0.8 if len(points) < 60 else 0.5
    name = _("Turnbull's curve") if view.is_inspected else _("Failures (Herd–Johnson)")
    plot.dots(np.log(column(points, "age")), heights, name, size=size)
    span = np.array([plot.x.low, plot.x.high])
    for method, label, style in (
        ("ml", _("Weibull, maximum likelihood"), DASHED),
        ("herd_johnson", _("Weibull, regression"), DOTTED),
    ):
        if (fit := view.facts.last("weibull", method=method)).get("scale"):
            plot.line(span, fit["shape"] * (span - math.log(fit["scale"])), style, label)
    return plot.chart()


def law_comparison(view: View, names: Mapping[str, str], height: float) -> Chart:
    rows = view.facts.rows("law_curves")
    plot = _paper(view, min(column(rows, "age")), paper_height(column(rows, "reliability")), height)
    for law, style in _LAW_STYLES.items():
        curve = view.facts.rows("law_curves", law=law)
        plot.line(np.log(column(curve, "age")), paper_height(column(curve, "reliability")), style, names[law])
    return plot.chart()


def plotted_points(view: View) -> list[Row]:
    """Return the non-parametric estimate's points that have a finite height on the paper."""
    rows = view.facts.rows("turnbull" if view.is_inspected else "herd_johnson")
    return [row for row in rows if row["log_hazard"] is not None]


def blank_paper(
    view: View,
    unit: tuple[str, float],
    ages: tuple[float, float],
    heights: tuple[float, float],
    height: float,
) -> Plot:
    """Return empty Weibull paper, with ages labelled in `unit` (name, size)."""
    marks = {at: view.language.level(share) for at, share in _paper_marks(*heights).items()}
    start, stop = math.log(ages[0]) - 0.35, math.log(ages[1]) + 0.35
    return Plot(
        log_axis(view, start, stop, age_label(view, unit[0]), unit[1]),
        Axis(*heights, marks, view.language.gettext("Share failed")),
        height,
    )


def _paper(view: View, first_age: float, heights: NDArray[np.float64], height: float) -> Plot:
    """Return Weibull paper with the Kaplan–Meier limits drawn on it, if there are any."""
    _, steps, oldest = view.language.gettext, view.facts.rows("kaplan_meier"), view.model["oldest_age"]
    band = paper_height([column(steps, "lower"), column(steps, "upper")])
    shown = band[np.isfinite(band)].tolist() + heights[np.isfinite(heights)].tolist()
    low, high = max(min(shown) - 0.4, min(band[np.isfinite(band)], default=-math.inf) - 1.5), max(shown) + 0.4
    plot = blank_paper(view, view.unit_for(oldest), (first_age, oldest), (low, high), height)
    edges = np.repeat(np.log([*column(steps, "age"), oldest]), 2)[1:-1]
    under, over = np.repeat(band, 2, axis=1)
    plot.band(edges, under, over, _("Kaplan–Meier {level} limits", level=view.level))
    return plot


def paper_height(reliability: ArrayLike) -> NDArray[np.float64]:
    with np.errstate(divide="ignore"):
        heights: NDArray[np.float64] = np.log(-np.log(reliability))
    return heights


def _paper_marks(low: float, high: float) -> dict[float, float]:
    """Map heights on the paper to shares failed, far enough apart for their labels to be read."""
    marks: dict[float, float] = {}
    for share in _PAPER_SHARES:
        height = math.log(-math.log1p(-share))
        if low <= height <= high and height - max(marks, default=-math.inf) > (high - low) / 11:
            marks[height] = share
    return marks
