"""Draw the charts of the design studies."""

import math
from collections.abc import Sequence

import numpy as np

from pipeline.common.units import HOURS
from pipeline.reports.charts.axes import age_axis, column, number_axis, share_axis
from pipeline.reports.charts.plot import DASHED, DOT, DOTTED, MAIN, MARK, Chart, Plot
from pipeline.reports.data.facts import Row
from pipeline.reports.wording.language import readable_unit
from pipeline.reports.wording.studies import Study
from pipeline.reports.wording.view import View


def predicted_curve(view: View, height: float) -> Chart:
    _, row, curve = view.language.gettext, view.prediction, Study(view, "diagram").rows("curve")
    end, shares = curve[-1]["x"], column(curve, "value")
    required = (row["status"] == "ok" and view.model["required_reliability"]) or math.nan
    plot = Plot(
        age_axis(view, end, readable_unit(end, HOURS)),
        share_axis(view, float(np.nanmin([*shares, required])), 1, _("Reliability")),
        height,
    )
    plot.line(column(curve, "x"), shares, MAIN, _("Predicted from the design"))
    plot.dots([row["hours"]], [row["reliability"]], _("Rated life"), DOT, 1.3)
    plot.dots([row["hours"]], [required], _("Requirement"), MARK, 1.5)
    return plot.chart()


def histogram(view: View, bins: Sequence[Row], title: str, marks: Sequence[float], label: str) -> Chart:
    """Draw a histogram of simulated runs, with a vertical line at each of `marks`."""
    _, top = view.language.gettext, 1.08 * max(row["value"] for row in bins)
    low, high = min([bins[0]["x"], *marks]), max([bins[-1]["y"], *marks])
    margin = 0.03 * (high - low) or 1
    across = number_axis(view, low - margin, high + margin, title, 8)._replace(has_grid=False)
    plot = Plot(across, number_axis(view, 0, top, _("Runs"), 4, 1), 30)
    plot.boxes([(row["x"], 0, row["y"], row["value"]) for row in bins], "")
    plot.line(np.repeat(marks, 3), np.tile([0, top, math.nan], len(marks)), DASHED, label)
    return plot.chart()


def task_success(view: View, study: Study) -> Chart:
    _, success, sound = view.language.gettext, study.rows("success"), study.rows("sound")
    periods, shares = column(success, "x"), column(success + sound, "value")
    plot = Plot(
        number_axis(view, 0.8, periods[-1] + 0.2, _("Period"), 12, 1),
        share_axis(view, shares.min(), shares.max(), _("Probability")),
        36,
    )
    plot.line(periods, column(success, "value"), MAIN, _("The task is done"))
    plot.line(periods, column(sound, "value"), DOTTED, _("Nothing has failed"))
    return plot.chart()


def cost_curve(view: View, study: Study) -> Chart:
    _, curve, least = view.language.gettext, study.rows("curve"), study.get("cost", "whole")
    shares = share_axis(view, 0, 1, _("Reliability of a set"))
    plot = Plot(shares, number_axis(view, 0, 3 * least, _("Total cost"), 4), 34)
    plot.line(column(curve, "x"), column(curve, "value"), MAIN, _("As if sets came in fractions"))
    plot.dots([study.get("reliability", "whole")], [least], _("The cheapest whole number"), MARK, 1.5)
    return plot.chart()
