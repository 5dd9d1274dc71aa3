"""Charts of ln(−ln R) over ln t, on which a Weibull law is a straight line."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pipeline.reports.charts.axes import age_label, column, ticks
from pipeline.reports.charts.plot import DASH_DOT, DASHED, DOTTED, MAIN, Axis, Chart, Plot
from pipeline.reports.view import View

_PAPER_SHARES = (*(10.0**power for power in range(-9, -1)), 0.05, 0.1, 0.2, 0.5, 0.9, 0.99, 0.9999)
_LAW_STYLES = {"exponential": DOTTED, "weibull": MAIN, "lognormal": DASHED, "limited_weibull": DASH_DOT}


def weibull_plot(view: View, height: float) -> Chart:
    _, points = view.language.gettext, view.facts.rows("herd_johnson")
    heights = column(points, "log_hazard")
    plot = _paper(view, points[0]["age"], heights, height)
    size = 0.8 if len(points) < 60 else 0.5
    plot.dots(np.log(column(points, "age")), heights, _("Failures (Herd–Johnson)"), size=size)
    span = np.array([plot.x.low, plot.x.high])
    for method, label, style in (
        ("ml", _("Weibull, maximum likelihood"), DASHED),
        ("herd_johnson", _("Weibull, regression"), DOTTED),
    ):
        if (fit := view.facts.last("weibull", method=method)).get("scale"):
            plot.line(span, fit["shape"] * (span - math.log(fit["scale"])), style, label)
    return plot.chart()


def rival_laws(view: View, names: Mapping[str, str], height: float) -> Chart:
    rows = view.facts.rows("law_curves")
    plot = _paper(view, min(column(rows, "age")), _height(column(rows, "reliability")), height)
    for law, style in _LAW_STYLES.items():
        curve = view.facts.rows("law_curves", law=law)
        plot.line(np.log(column(curve, "age")), _height(column(curve, "reliability")), style, names[law])
    return plot.chart()


def _paper(view: View, first_age: float, heights: NDArray[np.float64], height: float) -> Plot:
    """With the Kaplan–Meier limits on it."""
    _, steps = view.language.gettext, view.facts.rows("kaplan_meier")
    unit, size = view.unit_for(view.model["oldest_age"])
    end = math.log(view.model["oldest_age"])
    start, stop = math.log(first_age) - 0.35, end + 0.35
    ages = _round_ages(math.exp(start) / size, math.exp(stop) / size)
    band = _height([column(steps, "lower"), column(steps, "upper")])
    shown = band[np.isfinite(band)].tolist() + heights[np.isfinite(heights)].tolist()
    low, high = max(min(shown) - 0.4, min(band[np.isfinite(band)], default=-math.inf) - 1.5), max(shown) + 0.4
    marks = {at: view.language.level(share) for at, share in _paper_marks(low, high).items()}
    labels = {math.log(age * size): view.language.number(age, 6) for age in ages}
    plot = Plot(
        Axis(start, stop, labels, age_label(view, unit)), Axis(low, high, marks, _("Share failed")), height
    )
    edges = np.repeat([*np.log(column(steps, "age")), end], 2)[1:-1]
    under, over = np.repeat(band, 2, axis=1)
    plot.band(edges, under, over, _("Kaplan–Meier {level} limits", level=view.level))
    return plot


def _height(reliability: ArrayLike) -> NDArray[np.float64]:
    with np.errstate(divide="ignore"):
        heights: NDArray[np.float64] = np.log(-np.log(reliability))
    return heights


def _paper_marks(low: float, high: float) -> dict[float, float]:
    """Shares failed by their heights, far enough apart to be read."""
    marks: dict[float, float] = {}
    for share in _PAPER_SHARES:
        height = math.log(-math.log1p(-share))
        if low <= height <= high and height - max(marks, default=-math.inf) > (high - low) / 11:
            marks[height] = share
    return marks


def _round_ages(low: float, high: float) -> list[float]:
    decades = math.log10(high / low)
    if decades < 0.8:
        return ticks(low, high)
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1, math.ceil(decades / 8))
    ages = (digit * 10.0**power for power in powers for digit in ((1, 2, 5) if decades < 3.2 else (1,)))
    return [age for age in ages if low <= age <= high]
