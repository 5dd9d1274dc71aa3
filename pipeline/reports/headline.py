"""The figures and the sentence that a manager acts on. Nothing here draws, so mail can use it too."""

from dataclasses import replace
from typing import NamedTuple

from pipeline.reports.changes import bound_change, rate_change, reliability_change
from pipeline.reports.design import design_estimate
from pipeline.reports.facts import Row
from pipeline.reports.view import LEAST_TELLING, NOTHING, Figure, View

FEW_FAILURES = 10
WIDEST_FINDING = 0.6
"""Between limits further apart than this, a reliability is no figure to act on."""

_MOST_FIGURES = 3


class KeyFigure(NamedTuple):
    title: str
    figure: Figure
    basis: str
    """The level and the method."""
    change: str = ""
    """Since the end of last month, where the same method gave a figure then."""
    is_disowned: bool = False


def best_method(view: View, key: str) -> tuple[Row, str]:
    """The method that assumes least, of those that give limits at this age, and its name."""
    _ = view.language.gettext
    if view.model["failures"]:
        for row, name in ((view.kaplan_meier, _("Kaplan–Meier")), (view.weibull, _("Weibull"))):
            lower, upper = (row.get(f"{key}_reliability_{side}") for side in ("lower", "upper"))
            # The curve is still at 1 before the first failure, which says too little to be the headline.
            is_flat = row is view.kaplan_meier and row.get(f"{key}_reliability") == 1
            if lower is not None and upper is not None and lower < upper and not is_flat:
                return row, name
    return view.exponential, _("Constant rate")


def sound_method(view: View, key: str) -> Row:
    """That method's row, if its limits may judge a lab's or a design's figure for the fleet; else empty."""
    row = best_method(view, key)[0]
    is_unsound = (
        view.model["population"] == "service_log"
        or None in (row.get(f"{key}_reliability_{side}") for side in ("lower", "upper"))
        or view.far_mark(view.key_ages[key])
        or (row is view.exponential and view.constant_mark)
    )
    return {} if is_unsound else row


def finding(view: View) -> str:
    _, model = view.language.gettext, view.model
    if model["exposure"] == 0:
        return _("No unit has any time in service yet, so nothing can be estimated.")
    key = next(iter(view.key_ages), None)
    row = best_method(view, key)[0] if key else {}
    value, lower, upper = (row.get(f"{key}_reliability{end}") for end in ("", "_lower", "_upper"))
    if key is None or value is None or lower is None or upper is None or view.far_mark(view.key_ages[key]):
        return _tally(view)
    if model["failures"] and upper - lower > WIDEST_FINDING:
        return _tally(view)
    age = view.key_age(key)
    span = _("the warranty ({age})", age=age) if key == "warranty" else _("the rated life ({age})", age=age)
    most = view.fitted_share(1 - lower, "up")
    if not model["failures"]:
        if lower < 0.5:
            return _("No unit has failed so far, but the time in service is too short to show reliability.")
        return _(
            "No unit has failed so far. At a constant rate, at most {most} fail within {span}.",
            most=most,
            span=span,
        )
    values = {
        "share": view.fitted_share(1 - value),
        "least": view.fitted_share(1 - upper, "down"),
        "most": most,
    }
    if model["population"] == "service_log":
        return _(
            "Of the units that came in for service, about {share} fail within {span}; "
            "the data allow {least} to {most}.",
            span=span,
            **values,
        )
    return _(
        "About {share} of units fail within {span}; the data allow {least} to {most}.", span=span, **values
    )


def _tally(view: View) -> str:
    """What was counted, for when an estimate would say more than the data do."""
    _, language, model = view.language.gettext, view.language, view.model
    oldest = view.age(model["oldest_age"])
    if not model["failures"]:
        return _("No unit has failed so far; the oldest has reached {oldest}.", oldest=oldest)
    return _(
        "Failed so far: {failures} of {units}. The oldest has reached {oldest}.",
        failures=language.count(model["failures"]),
        units=language.ngettext("{n} unit", "{n} units", model["units"]),
        oldest=oldest,
    )


def key_figures(view: View) -> list[KeyFigure]:
    """Reliability, the annual failure rate and the bound; lives stand in for those that can't be had."""
    _ = view.language.gettext
    two_sided = _("{level} limits", level=view.level)
    if not view.model["failures"]:
        two_sided = _("One end of two-sided {level} limits", level=view.level)
    one_sided = _("One-sided, at {level} confidence", level=view.bound_level)
    constant = _("Constant rate")
    figures = []
    if key := next(iter(view.key_ages), None):
        row, method = best_method(view, key)
        change = reliability_change(view, row, key)
        figures.append(
            KeyFigure(view.key_title(key), view.reliability(row, key), f"{two_sided} · {method}", change)
        )
    figures.append(
        KeyFigure(
            _("Annual failure rate"),
            annual_failure_rate(view),
            f"{two_sided} · {constant}",
            rate_change(view),
        )
    )
    if view.facts.last("monthly_bound").get("exponential_bound") is not None:
        figures.append(_bound_figure(view, one_sided))
    figures += [
        KeyFigure(
            _("B10 life: 10% have failed"), view.life(view.weibull, "b10"), f"{two_sided} · {_('Weibull')}"
        ),
        KeyFigure(_("Lower bound on the MTBF"), mtbf_bound(view), f"{one_sided} · {constant}"),
    ]
    return [each for each in figures if each.figure.value != NOTHING or each.figure.limits][:_MOST_FIGURES]


def _weibull_bound(view: View) -> float | None:
    """It takes the place of a bound whose constant rate the data reject, unless they doubt this law too."""
    is_apt = view.constant_mark and not view.facts.last("failure_pattern").get("weibull_in_doubt")
    return view.weibull.get("rated_life_bound") if is_apt else None


def _bound_figure(view: View, one_sided: str) -> KeyFigure:
    _, latest = view.language.gettext, view.facts.last("monthly_bound")
    title = _("Lower bound on reliability over the rated life ({age})", age=view.key_age("rated_life"))
    if (value := _weibull_bound(view)) is not None:
        figure = Figure(view.fitted_share(value, "down"), marks=view.far_mark(view.model["rated_life"]))
        return KeyFigure(title, figure, f"{one_sided} · " + _("Weibull"))
    name, source = "exponential_bound", _("From the data alone")
    if latest["lower_bound"] is not None:
        name, source = "lower_bound", _("With the design estimate (NDG)") + f": {design_estimate(view)}"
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
    name, row = "annual_failure_rate", view.exponential
    if not view.model["failures"]:
        row = {f"{name}_upper": (upper := row.get(f"{name}_upper"))}
        if upper is not None and upper > 1 - LEAST_TELLING:
            return view.too_early
    return view.figure(row, name, view.fitted_share, view.far_mark(view.model["year"]) + view.constant_mark)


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


def cautions(view: View) -> list[str]:
    """Where the data are too thin for the figures to be taken at their word."""
    language, failures = view.language, view.model["failures"]
    lines = []
    key = next(iter(view.key_ages), None)
    if key and 0 < view.model["oldest_age"] < view.key_ages[key]:
        lines.append(
            language.gettext(
                "No unit has yet reached {age}, so figures for that age are a projection.",
                age=view.key_age(key),
            )
        )
    if 0 < failures < FEW_FAILURES:
        lines.append(
            language.ngettext(
                "With only {n} failure the estimates are rough: go by their limits.",
                "With only {n} failures the estimates are rough: go by their limits.",
                failures,
            )
        )
    if view.is_inspected:
        lines.append(
            language.gettext(
                "Failure ages are known only to within an interval, so the time in service, Kaplan–Meier, "
                "the lower bound on reliability and the verdict do not apply."
            )
        )
    if _weibull_bound(view) is None:
        lines += bound_cautions(view)
    if failures and 2 * (early := view.facts.last("data_quality")["dead_on_arrival"]) > failures:
        lines.append(
            language.gettext(
                "Most failures ({early} of {failures}) were dead on arrival, "
                "and say little about later life.",
                early=language.count(early),
                failures=language.count(failures),
            )
        )
    return lines


def bound_cautions(view: View) -> list[str]:
    """Under wear-out the bound can lie well above the reliability that the same data show."""
    _, latest = view.language.gettext, view.facts.last("monthly_bound")
    lines = []
    if latest.get("rests_on_design"):
        lines.append(
            _(
                "The lower bound still rests more on the design estimate ({design}) than on the data.",
                design=design_estimate(view),
            )
        )
    if view.constant_mark and latest.get("exponential_bound") is not None:
        row, method = best_method(view, "rated_life")
        lines.append(
            _("The data reject a constant rate, so do not rely on the bound marked ‡, which assumes one.")
        )
        if row is not view.exponential and not (figure := view.reliability(row, "rated_life")).marks:
            lines.append(
                _(
                    "Without that assumption, reliability over the rated life is {share} ({limits}; "
                    "{method}).",
                    share=figure.value,
                    limits=figure.limits,
                    method=method,
                )
            )
    return lines
