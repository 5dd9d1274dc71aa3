"""Draw the charts over age or time: reliability, repairs per unit and availability."""

import numpy as np
from numpy.typing import NDArray

from pipeline.reports.charts.axes import age_axis, column, number_axis, share_axis
from pipeline.reports.charts.plot import DASHED, DOTTED, MAIN, MARK, Chart, Plot
from pipeline.reports.wording.view import View


def reliability_curve(view: View, height: float, required: float | None = None) -> Chart:
    """Draw reliability up to the oldest unit. With a requirement, extend the Weibull fit to rated life."""
    _, model = view.language.gettext, view.model
    rows, oldest = view.facts.rows("kaplan_meier"), model["oldest_age"]
    end = max(oldest, 1.02 * model["rated_life"]) if required else oldest
    edges = np.repeat([0, *column(rows, "age"), oldest], 2)[1:-1]
    curve, lower, upper = (
        np.repeat([1, *column(rows, name)], 2) for name in ("reliability", "lower", "upper")
    )
    grid, fitted = _weibull_curve(view, end)
    # One law for all failures would contradict a verdict that rests on a law for each module.
    if by_module := required and view.facts.last("verdict", basis="modules"):
        fitted = np.array([by_module["estimate"]])
    lowest = float(np.nanmin([*curve, *lower, *((required, fitted[-1]) if required else ())]))
    plot = Plot(age_axis(view, end), share_axis(view, lowest, 1, _("Reliability")), height)
    plot.band(edges, lower, upper, view.limits)
    plot.line(edges, curve, MAIN, _("Kaplan–Meier"))
    if by_module:
        plot.dots([model["rated_life"]], fitted[-1:], _("Weibull, by module"), size=1.1)
    else:
        plot.line(grid, fitted, DASHED, _("Weibull, maximum likelihood"))
    if required:
        plot.dots([model["rated_life"]], [required], _("Requirement"), MARK, 1.5)
    elif rate := view.exponential.get("rate"):
        plot.line(grid, np.exp(-rate * grid), DOTTED, _("Constant rate"))
    return plot.chart()


def turnbull_curve(view: View, height: float) -> Chart:
    """Draw Turnbull's estimate: level between its intervals, and a box where it falls within one."""
    _, rows, oldest = view.language.gettext, view.facts.rows("turnbull"), view.model["oldest_age"]
    starts, ends, after = (column(rows, name) for name in ("start", "age", "reliability"))
    before = np.array([1, *after[:-1]])
    grid, fitted = _weibull_curve(view, oldest)
    shares = share_axis(view, float(np.nanmin([*after, *fitted])), 1, _("Reliability"))
    plot = Plot(age_axis(view, oldest), shares, height)
    spans = list(zip(starts, before, ends, after, strict=True))
    plot.area([[(a, b), (c, b), (c, d), (a, d)] for a, b, c, d in spans], _("It falls somewhere in here"))
    levels = zip([0, *ends], [*starts, oldest], [1, *after], strict=True)
    drops = [[(a, b), (c, d)] for a, b, c, d in spans if a == c]
    plot.lines([*([(a, share), (b, share)] for a, b, share in levels), *drops], MAIN, "")
    plot.dots(ends, after, _("Turnbull's curve"), size=1)
    plot.line(grid, fitted, DASHED, _("Weibull, maximum likelihood"))
    return plot.chart()


def _weibull_curve(view: View, end: float) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Return a grid of ages and the fitted reliability at each, which is NaN without a fit."""
    grid = end * np.linspace(0, 1, 80) ** 2
    if not view.weibull.get("scale"):
        return grid, np.full(80, np.nan)
    with np.errstate(over="ignore"):
        return grid, np.exp(-((grid / view.weibull["scale"]) ** view.weibull["shape"]))


def repairs_per_unit(view: View, height: float) -> Chart:
    _, rows = view.language.gettext, view.facts.rows("mean_cumulative")
    end = max(view.model["oldest_age"], rows[-1]["age"])
    edges = np.repeat([0, *column(rows, "age"), rows[-1]["age"]], 2)[1:-1]
    mean, lower, upper = (
        100 * np.repeat([0, *column(rows, name)], 2) for name in ("mean", "mean_lower", "mean_upper")
    )
    top = 1.05 * float(np.nanmax([*mean, *upper]))
    plot = Plot(age_axis(view, end), number_axis(view, 0, top, _("Repairs per 100 units")), height)
    plot.band(edges, lower, upper, view.limits)
    plot.line(edges, mean, MAIN, _("Mean cumulative function"))
    return plot.chart()


def availability_curve(view: View, height: float) -> Chart:
    _, rows = view.language.gettext, view.facts.rows("markov", state=0)
    hours, steady = column(rows, "time"), rows[0]["steady_state"]
    since = number_axis(view, 0, hours[-1], _("Hours since the unit was known to work"), 9)
    plot = Plot(since, share_axis(view, steady, 1, _("Chance that it works")), height)
    plot.line(hours, column(rows, "probability"), MAIN, _("Markov model"))
    plot.horizontal_line(steady, DASHED, _("In the long run: {share}", share=view.fitted_share(steady)))
    return plot.chart()
