"""Draw the allowed region of temperature and load, with contours of the failure rate."""

import math
from typing import Any

import numpy as np

from pipeline.reports.charts.axes import column, number_axis, round_values
from pipeline.reports.charts.plot import MAIN, MARK, THIN, Chart, Plot
from pipeline.reports.wording.design import MILLION, per_million
from pipeline.reports.wording.studies import Study
from pipeline.reports.wording.view import View

_OUT_OF_RANGE = 'fill="#888"'
_MOST_MARKS = 50
_NEAR_LIMIT = 0.04
"""The distance in ln(rate) within which a contour would crowd the limit's, and is left out."""


def region_chart(view: View, study: Study, height: float) -> Chart:
    # Imported here, so that only a report with a region pays for it.
    from contourpy import contour_generator

    _, grid, limit = view.language.gettext, view.facts.rows("region"), study.get("rate_limit")
    celsius, loads = column(grid, "celsius"), np.array(grid[0]["loads"])
    rates = np.array([row["rates"] for row in grid], dtype=float).T
    plot = Plot(
        number_axis(view, celsius[0], celsius[-1], _("Ambient temperature, °C"), 9),
        number_axis(view, loads[0], loads[-1], _("Load; 1 is the design as listed")),
        height,
    )
    contours: Any = contour_generator(celsius, loads, np.ma.masked_invalid(rates), fill_type="OuterOffset")
    outlines = zip(*contours.filled(-math.inf, limit), strict=True)
    plot.area([ring for points, ends in outlines for ring in np.split(points, ends[1:-1])], _("Allowed"))
    every = slice(None, None, math.ceil(len(loads) / _MOST_MARKS))
    x, y = (axis[every, every][np.isnan(rates[every, every])] for axis in np.meshgrid(celsius, loads))
    plot.dots(x, y, _("A part is out of range"), _OUT_OF_RANGE, 0.4, "square")
    known = MILLION * rates[np.isfinite(rates)]
    levels = (
        round_values(known.min(), known.max()) if known.size and known.max() > 1.001 * known.min() else []
    )
    lines = [
        (level, line)
        for level in levels
        if abs(math.log(level / MILLION / limit)) > _NEAR_LIMIT
        for line in contours.lines(level / MILLION)
    ]
    plot.lines([line for _level, line in lines], THIN, _("Failures per 10⁶ hours"))
    plot.lines(contours.lines(limit), MAIN, _("Limit: {rate}", rate=per_million(view, limit)))
    for level, line in lines:
        middle = line[len(line) // 2]
        plot.label(middle[0], middle[1], view.language.number(level, 6))
    if celsius[0] <= (ambient := study.get("design_celsius")) <= celsius[-1] and loads[0] <= 1 <= loads[-1]:
        plot.dots([ambient], [1], _("The design"), MARK, 1.5)
    return plot.chart()
