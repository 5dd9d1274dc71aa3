"""Say how page 1's figures moved since last month. A change of population or method gives no comparison."""

from pipeline.reports.data.facts import Row
from pipeline.reports.summary.chosen import chosen
from pipeline.reports.wording.view import View

_LEAST_CHANGE = 5e-5
_FINEST_CHANGE = 5e-7
_LEAST_OF_GAP = 0.05
"""Near 0 or 1 a smaller change counts, if it is this share of the distance."""


def count_change(view: View, name: str) -> str:
    """Return the signed change in `units` or `failures`, or "" if there is none."""
    row = chosen(view, name)
    step = 0 if row.get("previous_value") is None else round(row["value"] - row["previous_value"])
    return f"{'+' if step > 0 else '−'}{view.language.count(abs(step))}" if step else ""


def change(view: View, row: Row) -> str:
    """Return the change of a key figure that is a share, in percentage points."""
    now, then = row["value"], row["previous_value"]
    _ = view.language.gettext
    if now is None or then is None:
        return ""
    least = max(min(_LEAST_CHANGE, _LEAST_OF_GAP * min(now, 1 - now)), _FINEST_CHANGE)
    if (size := abs(now - then)) < least:
        return _("As last month")
    points = view.language.number(100 * size, 2 if size >= 0.001 else 1)
    return ("▲ " if now > then else "▼ ") + _("{points} points on last month", points=points)
