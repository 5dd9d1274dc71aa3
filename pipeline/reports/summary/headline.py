"""Choose the method that speaks for a model, and word the sentence that a manager acts on."""

from pipeline.reports.data.facts import Row
from pipeline.reports.wording.view import View, with_limits

WIDEST_FINDING = 0.6
"""Between limits further apart than this, a reliability is no figure to act on."""


def best_method(view: View, key: str) -> tuple[Row, str]:
    """Return the row and name of the method that assumes least, of those that give limits at this age."""
    _ = view.language.gettext
    if view.model["failures"]:
        for row, name in ((view.kaplan_meier, _("Kaplan–Meier")), (view.weibull, _("Weibull"))):
            value, lower, upper = with_limits(row, f"{key}_reliability")
            # The curve is still at 1 before the first failure, which says too little to be the headline.
            is_flat = row is view.kaplan_meier and value == 1
            if lower is not None and upper is not None and lower < upper and not is_flat:
                return row, name
    return view.exponential, _("Constant rate")


def sound_method(view: View, key: str) -> Row:
    """Return the best method's row if its limits may judge a lab's or a design's figure, else `{}`."""
    row = best_method(view, key)[0]
    is_unsound = (
        view.model["population"] == "service_log"
        or None in with_limits(row, f"{key}_reliability")[1:]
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
    value, lower, upper = with_limits(row, f"{key}_reliability")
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
    share, least = view.fitted_share(1 - value), view.fitted_share(1 - upper, "down")
    values = {"share": share, "least": least, "most": most, "span": span}
    if model["population"] == "service_log":
        return _(
            "Of the units that came in for service, about {share} fail within {span}; "
            "the data allow {least} to {most}.",
            **values,
        )
    return _("About {share} of units fail within {span}; the data allow {least} to {most}.", **values)


def _tally(view: View) -> str:
    """Say what was counted, for when an estimate would say more than the data do."""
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
