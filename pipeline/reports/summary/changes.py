"""Say how page 1's figures moved since last month. A change of population or method gives no comparison."""

from pipeline.reports.data.facts import Row
from pipeline.reports.wording.view import LEAST_TELLING, View

_LEAST_CHANGE = 5e-5
_FINEST_CHANGE = 5e-7
_LEAST_OF_GAP = 0.05
"""Near 0 or 1 a smaller change counts, if it is this share of the distance."""


def previous(view: View) -> Row:
    return view.facts.last("previous_month", status="ok", population=view.model["population"])


def reliability_change(view: View, method: Row, key: str) -> str:
    if key != "warranty" or method is view.exponential:
        return ""
    name = "kaplan_meier" if method is view.kaplan_meier else "weibull"
    return _points(view, method["warranty_reliability"], previous(view).get(f"{name}_warranty_reliability"))


def rate_change(view: View) -> str:
    if not view.model["failures"]:
        return ""
    return _points(view, view.exponential["annual_failure_rate"], previous(view).get("annual_failure_rate"))


def bound_change(view: View, name: str) -> str:
    now, then = view.facts.last("monthly_bound")[name], previous(view)
    if not then or (now < LEAST_TELLING and not view.model["failures"]):
        return ""
    return _points(view, now, view.facts.last("monthly_bound", month=then["as_of"].replace(day=1)).get(name))


def count_change(view: View, name: str) -> str:
    """Return the signed change in `units` or `failures`, or "" if there is none."""
    change = view.model[name] - previous(view).get(name, view.model[name])
    return f"{'+' if change > 0 else '−'}{view.language.count(abs(change))}" if change else ""


def _points(view: View, now: float | None, then: float | None) -> str:
    _ = view.language.gettext
    if now is None or then is None:
        return ""
    least = max(min(_LEAST_CHANGE, _LEAST_OF_GAP * min(now, 1 - now)), _FINEST_CHANGE)
    if (size := abs(now - then)) < least:
        return _("As last month")
    points = view.language.number(100 * size, 2 if size >= 0.001 else 1)
    return ("▲ " if now > then else "▼ ") + _("{points} points on last month", points=points)
