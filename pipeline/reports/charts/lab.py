"""Draw the charts of accelerated tests: Weibull paper, life against stress, and reliability in use."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pipeline.common.units import ZERO_CELSIUS
from pipeline.reports.charts.axes import age_axis, column, log_axis, share_axis, ticks, unit_name
from pipeline.reports.charts.plot import DASHED, MAIN, MARK, SERIES, Axis, Chart, Plot
from pipeline.reports.charts.weibull_paper import blank_paper, paper_height, plotted_points
from pipeline.reports.summary.lab import Lab
from pipeline.reports.wording.language import readable_unit

_TOLERANCE = 1e-6
_LINE_REACH = 0.5
"""How far a test's line runs past its points, in height on the paper."""


def probability_plot(lab: Lab, height: float) -> Chart:
    """Draw the tests on Weibull paper. Each needs its own marker, so at most `len(SERIES)` are drawn."""
    view, points = lab.view, lab.view.facts.rows("lab_points")
    ages, heights = column(points, "age"), column(points, "log_hazard")
    span = (heights.min() - _LINE_REACH, heights.max() + _LINE_REACH)
    plot = blank_paper(view, (lab.fit["unit"], 1), (ages.min(), ages.max()), span, height)
    drawn = [(test, own) for test in lab.tests if (own := [p for p in points if p["test"] == test["test"]])]
    for (test, own), series in zip(drawn, SERIES, strict=False):
        if test["parallel_scale"]:
            ends = column(own, "log_hazard")[[0, -1]] + (-_LINE_REACH, _LINE_REACH)
            plot.line(math.log(test["parallel_scale"]) + ends / test["parallel_shape"], ends, series.line, "")
        places = np.log(column(own, "age")), column(own, "log_hazard")
        plot.dots(*places, lab.conditions(test), series.fill, 0.85, series.marker)
    return plot.chart()


def life_against_stress(lab: Lab, stress: str, height: float) -> Chart:
    """Draw life against stress on axes that make it straight, extended to use conditions only if valid."""
    view, other = lab.view, "volts" if stress == "celsius" else "celsius"
    _ = view.language.gettext
    curve = sorted(view.facts.rows("lab_curves", curve=stress), key=lambda row: row[stress])
    place: Callable[[ArrayLike], NDArray[np.float64]] = _arrhenius if stress == "celsius" else np.log
    levels = column(lab.tests, stress)
    ends = column(curve, stress)[[0, -1]] if lab.has_life_in_use else np.array([levels.min(), levels.max()])
    failed = levels[column(lab.tests, "failures") > 0]
    grid, tested = np.linspace(place(ends[0]), place(ends[1]), 40), place([failed.min(), failed.max()])

    def law(name: str, at: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.asarray(np.interp(at, place(column(curve, stress)), np.log(column(curve, name))))

    lower, middle, upper = (law(name, grid) for name in ("life_lower", "life", "life_upper"))
    scales = np.log(column(lab.tests, f"scale_at_reference_{other}"))
    shown = np.array([*lower, *middle, *upper, *scales])
    margin = 0.04 * (grid[-1] - grid[0])
    marks = {float(place(level)): view.language.number(level, 6) for level in ticks(ends[0], ends[1], 8)}
    title = _("Temperature, °C (Arrhenius scale)") if stress == "celsius" else _("Voltage, V (log scale)")
    life = _("Scale η") + f", {unit_name(view, lab.fit['unit'])}"
    plot = Plot(
        Axis(grid[0] - margin, grid[-1] + margin, marks, title),
        log_axis(
            view,
            np.nanmin(shown) - 0.2,
            np.nanmax(shown) + 0.2,
            " · ".join(filter(None, (life, lab.conditions({other: curve[0][other]})))),
        ),
        height,
    )
    plot.band(grid, lower, upper, view.limits)
    if ends[0] < failed.min() - _TOLERANCE or ends[1] > failed.max() + _TOLERANCE:
        plot.line(grid, middle, DASHED, _("Extrapolation"))
    plot.line(tested, law("life", tested), MAIN, _("Fitted law"))
    plot.dots(place(levels), scales, _("Tests"), size=1.1)
    if lab.has_life_in_use:
        use = place([lab.fit[f"use_{stress}"]])
        plot.dots(use, law("life", use), _("In use"), MARK, 1.5)
    return plot.chart()


def reliability_in_use(lab: Lab, height: float) -> Chart:
    """Draw reliability at use conditions up to the median life, or the rated life if not much later."""
    view, fit = lab.view, lab.fit
    _, rows = view.language.gettext, view.facts.rows("lab_curves", curve="use")[::-1]
    shares, lives = column(rows, "reliability"), column(rows, "life")
    rated = view.model["rated_life"] / fit["to_life_unit"] if fit["rated_life_reliability"] else math.nan
    end = float(np.nanmax([np.interp(-0.5, -shares, lives), min(1.05 * rated, np.nanmax(lives))]))
    ages = end * np.linspace(0.01, 1, 120) ** 2

    def curve(name: str) -> NDArray[np.float64]:
        """Interpolate between the table's points, linearly on Weibull paper."""
        known = np.log(column(rows, name))
        return np.exp(-np.exp(np.interp(np.log(ages), known, paper_height(shares))))

    plot = Plot(
        age_axis(view, end, readable_unit(end, fit["unit"])), share_axis(view, 0, 1, _("Reliability")), height
    )
    plot.band(ages, curve("life_lower"), curve("life_upper"), view.limits)
    plot.line(ages, curve("life"), MAIN, _("In use at {use}", use=lab.use))
    plot.dots([rated], [view.model["required_reliability"] or math.nan], _("Requirement"), MARK, 1.5)
    return plot.chart()


def lab_and_field(lab: Lab, height: float) -> Chart:
    view = lab.view
    _, rows = view.language.gettext, view.facts.rows("lab_curves", curve="use")
    heights = paper_height(column(rows, "reliability"))
    lower, life, upper = (np.log(column(rows, f"field_life{end}")) for end in ("_lower", "", "_upper"))
    points = plotted_points(view)
    ages, found = column(points, "age"), column(points, "log_hazard")
    span = np.nanmin([*ages, *np.exp(life)]), np.nanmax([*ages, *np.exp(life)])
    reach = np.nanmin([*found, *heights]) - 0.3, np.nanmax([*found, *heights]) + 0.3
    plot = blank_paper(view, view.unit_for(view.model["oldest_age"]), span, reach, height)
    plot.horizontal_band(lower, upper, heights, view.limits)
    plot.line(life, heights, DASHED, _("Lab, in use at {use}", use=lab.use))
    plot.dots(np.log(ages), found, _("Field"), size=0.8 if len(points) < 60 else 0.5)
    return plot.chart()


def _arrhenius(celsius: ArrayLike) -> NDArray[np.float64]:
    return np.asarray(-1 / (np.asarray(celsius, dtype=float) + ZERO_CELSIUS))
