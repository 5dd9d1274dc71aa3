"""Charts over the calendar: the failure rate and the lower bounds."""

import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from pipeline.reports.charts.canvas import BAND, DASHED, DOTTED, MAIN, month_axis, numbered, share_axis, ticks
from pipeline.reports.facts import Row
from pipeline.reports.view import LEAST_TELLING, View

_LABEL_WIDTH = 18


def rate_months(view: View) -> list[Row]:
    return view.facts.rows("gamma_bayes", variant="exposure", status="ok")


def bound_months(view: View) -> list[Row]:
    return [row for row in view.facts.rows("monthly_bound") if row["exponential_bound"] is not None]


def has_bound_trend(view: View) -> bool:
    """Bounds that have never left 0 make no picture."""
    rows = bound_months(view)
    return len(rows) > 1 and any(
        max(r["lower_bound"] or 0, r["exponential_bound"]) >= LEAST_TELLING for r in rows
    )


def rate_trend(view: View, axes: Axes) -> None:
    _, rows = view.language.gettext, rate_months(view)
    places = month_axis(view, axes, [row["month"] for row in rows])
    rate, lower, upper = (
        _column(rows, name) * view.rate_span for name in ("rate", "rate_lower", "rate_upper")
    )
    axes.plot(places, rate, marker="o", markevery=[-1], markersize=4, label=_("Failure rate to date"), **MAIN)
    axes.fill_between(places, lower, upper, label=_("{level} limits", level=view.level), **BAND)
    # The first months' limits are often many times the rate, and would flatten all that follows.
    top = 1.1 * max(upper[len(rows) // 3 :].max(), rate[len(rows) // 8 :].max())
    axes.set_yticks(*numbered(view, ticks(0, top)))
    axes.set(ylim=(0, top), ylabel=textwrap.fill(view.rate_unit, _LABEL_WIDTH))


def bound_trend(view: View, axes: Axes) -> None:
    _, rows = view.language.gettext, bound_months(view)
    places = month_axis(view, axes, [row["month"] for row in rows])
    joined, alone = _column(rows, "lower_bound"), _column(rows, "exponential_bound")
    has_joined = not np.isnan(joined).all()
    if has_joined:
        axes.plot(
            places,
            joined,
            marker="o",
            markevery=[-1],
            markersize=4,
            label=_("With the design estimate (NDG)"),
            **MAIN,
        )
    axes.plot(places, alone, label=_("From the data alone"), **(DASHED if has_joined else MAIN))
    shown = [*joined, *alone]
    if design := view.model["design_reliability"]:
        axes.axhline(design, label=_("Design estimate"), **DOTTED)
        shown.append(design)
    share_axis(view, axes, float(np.nanmin(shown)), float(np.nanmax(shown)))
    axes.set_ylabel(_("Reliability"))


def _column(rows: Sequence[Row], name: str) -> np.typing.NDArray[np.float64]:
    """NULL leaves a gap in the line."""
    return np.array([row[name] for row in rows], dtype=float)
