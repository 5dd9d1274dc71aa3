"""Draw the Pareto chart, with horizontal bars so that long names can be read."""

from collections.abc import Sequence

from pipeline.reports.charts.axes import column, ticks
from pipeline.reports.charts.plot import DOTTED, Axis, Chart, Plot
from pipeline.reports.data.facts import Row
from pipeline.reports.wording.names import module_name, shortened
from pipeline.reports.wording.view import View

_ROW_MM = 5.5
_LONGEST_NAME = 28


def pareto(view: View, rows: Sequence[Row]) -> Chart:
    _, places = view.language.gettext, [-float(index) for index in range(len(rows))]
    names = [shortened(module_name(view, row["module"]), _LONGEST_NAME) for row in rows]
    plot = Plot(
        Axis(0, 1, {share: view.language.level(share) for share in ticks(0, 1)}),
        Axis(places[-1] - 0.6, 0.6, dict(zip(places, names, strict=True)), has_grid=False),
        8 + _ROW_MM * len(rows),
    )
    bars = [(0.0, at - 0.34, row["share"], at + 0.34) for at, row in zip(places, rows, strict=True)]
    plot.boxes(bars, _("Share of failures"))
    plot.line(column(rows, "cumulative_share"), places, DOTTED, "")
    plot.dots(column(rows, "cumulative_share"), places, _("Cumulative share"), size=1)
    return plot.chart()
