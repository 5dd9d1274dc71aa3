"""Choose the three figures of page 1, which the portfolio and the mail repeat."""

from dataclasses import replace
from typing import NamedTuple

from pipeline.reports.summary.changes import bound_change, rate_change, reliability_change
from pipeline.reports.summary.headline import best_method
from pipeline.reports.wording.design import design_estimate
from pipeline.reports.wording.pieces import NOTHING, Figure
from pipeline.reports.wording.view import LEAST_TELLING, View, with_limits

_MOST_FIGURES = 3


class KeyFigure(NamedTuple):
    title: str
    figure: Figure
    basis: str
    """The level and the method."""
    change: str = ""
    """The change since the end of last month, where the same method gave a figure then."""
    is_unreliable: bool = False
    """Whether the figure assumes a constant rate that the data reject."""

    @property
    def is_disowned(self) -> bool:
        """Return `is_unreliable` under its older name, which a home's templates may use."""
        return self.is_unreliable


def key_figures(view: View) -> list[KeyFigure]:
    """Return reliability, the annual failure rate and the bound. Lives stand in for any that are missing."""
    _ = view.language.gettext
    one_end = _("One end of two-sided {level} limits", level=view.level)
    two_sided = view.limits if view.model["failures"] else one_end
    one_sided = _("One-sided, at {level} confidence", level=view.bound_level)
    constant = _("Constant rate")
    figures = []
    if key := next(iter(view.key_ages), None):
        row, method = best_method(view, key)
        title, change = view.key_title(key), reliability_change(view, row, key)
        figures.append(KeyFigure(title, view.reliability(row, key), f"{two_sided} · {method}", change))
    rate, b10 = annual_failure_rate(view), view.life(view.weibull, "b10")
    figures.append(KeyFigure(_("Annual failure rate"), rate, f"{two_sided} · {constant}", rate_change(view)))
    if view.facts.last("monthly_bound").get("exponential_bound") is not None:
        figures.append(_bound_figure(view, one_sided))
    figures += [
        KeyFigure(_("B10 life: 10% have failed"), b10, f"{two_sided} · {_('Weibull')}"),
        KeyFigure(_("Lower bound on the MTBF"), mtbf_bound(view), f"{one_sided} · {constant}"),
    ]
    return [each for each in figures if each.figure.value != NOTHING or each.figure.limits][:_MOST_FIGURES]


def weibull_bound(view: View) -> float | None:
    """Return the Weibull bound if the data reject a constant rate and do not doubt this law too."""
    is_apt = view.constant_mark and not view.facts.last("failure_pattern").get("weibull_in_doubt")
    return view.weibull.get("rated_life_bound") if is_apt else None


def _bound_figure(view: View, one_sided: str) -> KeyFigure:
    _, latest = view.language.gettext, view.facts.last("monthly_bound")
    title = _("Lower bound on reliability over the rated life ({age})", age=view.key_age("rated_life"))
    if (value := weibull_bound(view)) is not None:
        figure = Figure(view.fitted_share(value, "down"), marks=view.far_mark(view.model["rated_life"]))
        return KeyFigure(title, figure, f"{one_sided} · " + _("Weibull"))
    name, source = "exponential_bound", _("From the data alone")
    if latest["lower_bound"] is not None:
        method = _("With the design estimate (NDG, Russian initials of “lower confidence bound”)")
        name, source = "lower_bound", f"{method}: {design_estimate(view)}"
    figure = bound(view, latest[name])
    if latest["rests_on_design"] and figure != view.too_early:
        alone = view.fitted_share(latest["exponential_bound"], "down")
        figure = replace(
            figure, limits=_("mostly the design estimate; the data alone show {share}", share=alone)
        )
    return KeyFigure(
        title, figure, f"{one_sided} · {source}", bound_change(view, name), bool(view.constant_mark)
    )


def annual_failure_rate(view: View) -> Figure:
    value, lower, upper = with_limits(view.exponential, "annual_failure_rate")
    if not view.model["failures"]:
        if upper is not None and upper > 1 - LEAST_TELLING:
            return view.too_early
        value = lower = None
    marks = view.far_mark(view.model["year"]) + view.constant_mark
    return view.estimate(value, lower, upper, view.fitted_share, marks)


def bound(view: View, value: float | None) -> Figure:
    if value is None:
        return Figure()
    if value < LEAST_TELLING and not view.model["failures"]:
        return view.too_early
    marks = view.far_mark(view.model["rated_life"]) + view.constant_mark
    return Figure(view.fitted_share(value, "down"), marks=marks)


def mtbf_bound(view: View) -> Figure:
    value = view.exponential.get("mtbf_bound")
    return Figure() if value is None else Figure(view.age(value, "down"), marks=view.constant_mark)
