"""Read the figures that `results.key_figures` has chosen for a model, and format them."""

from pipeline.common.remarks import Remark
from pipeline.reports.data.facts import Row
from pipeline.reports.wording.pieces import Figure
from pipeline.reports.wording.view import FAR, NOT_CONSTANT, Format, View

RELIABILITIES = {"warranty": "warranty_reliability", "rated_life": "rated_reliability"}
"""The figure for each key age."""
KEYS = {figure: key for key, figure in RELIABILITIES.items()}


def chosen(view: View, figure: str) -> Row:
    return view.facts.last("key_figures", figure=figure)


def placed(view: View) -> list[Row]:
    """Return the large figures of page 1, in order."""
    return sorted((row for row in view.facts.rows("key_figures") if row["place"]), key=lambda r: r["place"])


def reason(row: Row, column: str = "status") -> str:
    """Return the code of a row's status, or "" if it is `ok`."""
    status = row.get(column)
    return status.sentences[0].code if isinstance(status, Remark) else ""


def is_withheld(view: View, code: str) -> bool:
    """Return whether any figure is withheld for the reason that has this code."""
    return any(reason(row) == code for row in view.facts.rows("key_figures"))


def formatted(view: View, row: Row, form: Format) -> Figure:
    if not row:
        return Figure()
    if reason(row) == "too_early":
        return view.too_early
    marks = FAR * row["is_extrapolated"] + NOT_CONSTANT * row["is_rate_rejected"]
    return view.estimate(row["value"], row["lower"], row["upper"], form, marks)


def share(view: View, row: Row) -> Figure:
    return formatted(
        view, row, view.language.percent if row.get("method") == "kaplan_meier" else view.fitted_share
    )


def method_name(view: View, method: str) -> str:
    _ = view.language.gettext
    names = {
        "kaplan_meier": _("Kaplan–Meier"),
        "modules": _("Weibull, by module"),
        "weibull": _("Weibull"),
        "corrected": _("Corrected for flawed records"),
        "constant_rate": _("Constant rate"),
        "exponential_bound": _("From the data alone"),
        "ndg": _("With the design estimate (NDG, Russian initials of “lower confidence bound”)"),
    }
    return names[method]


def method_of(view: View, row: Row) -> str:
    """Name the method of a key figure, and say so if it was given corrected totals."""
    name = method_name(view, row["method"])
    if row["is_corrected"] and row["method"] != "corrected":
        return f"{view.language.gettext('Corrected')} · {name}"
    return name


def sound_reliability(view: View, key: str) -> Row:
    """Return the field's reliability if its limits may judge a lab's or a design's figure, else `{}`."""
    row = chosen(view, RELIABILITIES[key])
    if view.model["population"] == "service_log" or row.get("lower") is None or row["is_rate_rejected"]:
        return {}
    return {**row, "upper": 1 if row["upper"] is None else row["upper"]}
