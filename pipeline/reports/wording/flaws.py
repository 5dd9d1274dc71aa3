"""Word each kind of flaw in the records, as a manager would say it."""

from collections.abc import Sequence

from pipeline.reports.data.facts import Row
from pipeline.reports.wording.names import shortened
from pipeline.reports.wording.view import View

_MOST_GAPS = 4
_LONGEST_NAME = 30
_LEAST_SHARE = 0.01


def flaw_names(view: View) -> dict[str, str]:
    """Return the name of every kind, the weightiest first, for use within a sentence."""
    _ = view.language.gettext
    return {
        "design_change": _("a design change"),
        "after_warranty": _("unreported failures after the warranty"),
        "centre_gap": _("gaps in the service records"),
        "sales_gap": _("missing sales"),
        "rate_step": _("a step in the failure rate"),
        "retirement": _("units that leave use unreported"),
        "mixed_causes": _("mixed causes of failure"),
        "shelf_time": _("time on the shelf"),
        "warranty_rush": _("repairs put off until the warranty ends"),
        "late_centre": _("late service records"),
        "season": _("the seasons"),
    }


def flaw_sentences(view: View, kind: str) -> list[str]:
    """Say what the model's rows of one kind show, or what a setting states."""
    _, language, rows = view.language.gettext, view.language, view.flaws[kind]
    row = rows[-1]
    size, is_stated = row["estimate"], row["p_value"] is None
    match kind:
        case "design_change":
            return [change_sentence(view, each) for each in changes(view)]
        case "late_centre" | "centre_gap":
            return _gaps(view, rows)
        case "after_warranty":
            return _silence(view, row)
        case "sales_gap":
            return _missing_sales(view, row)
        case "rate_step":
            return _step(view, row)
        case "warranty_rush":
            share = _rough(view, size)
            return [_("About {share} of failures within the warranty come in only as it ends.", share=share)]
        case "shelf_time" if is_stated:
            wait = language.amount(view.model["shelf_months"], "months")
            return [
                _("You set the mean wait from the date in the sales file to first use: {wait}.", wait=wait)
            ]
        case "shelf_time":
            wait = language.amount(size, "months", digits=2)
            return [_("From the date in the sales file to first use, units wait about {wait}.", wait=wait)]
        case "season":
            opening = [_("You set seasonal factors.")] if is_stated else []
            values = {"month": language.month_name(row["peak_month"]), "factor": language.number(size, 2)}
            return [
                *opening,
                _("The worst month is {month}, at {factor} times the average failure rate.", **values),
            ]
        case "mixed_causes" if row["measure"] == "weak_share":
            share = _rough(view, size)
            return [
                _(
                    "About {share} of units are weak and fail early; the rest follow a law of their own.",
                    share=share,
                )
            ]
        case "mixed_causes" if row["measure"] == "rate_spread":
            return [_("Some units fail much sooner than others, as when owners use them unequally.")]
        case "mixed_causes":
            return [_("The modules age in different ways, so one law does not describe them all.")]
    age = language.amount(size, "years")
    return [_("You set the age by which half of the units have left use unreported: {age}.", age=age)]


def changes(view: View) -> list[Row]:
    """Return the design changes, the earliest first."""
    return sorted(view.flaws.get("design_change", []), key=lambda row: row["first_day"])


def change_sentence(view: View, row: Row) -> str:
    _, language, ratio = view.language.gettext, view.language, row["estimate"]
    if row["p_value"] is None:
        opening = _("You set a design change on {day}.", day=language.date(view.model["design_change"]))
    else:
        opening = _(
            "The failures point to a design change around {day}.", day=language.date(row["first_day"])
        )
    if row["lower"] <= 1 <= row["upper"]:
        effect = _("The data do not yet show whether later units fail more or less often.")
    elif ratio < 1:
        effect = _("Later units fail about {share} less often.", share=_rough(view, min(1 - ratio, 0.99)))
    else:
        effect = _("Later units fail about {factor} times as often.", factor=language.number(ratio, 2))
    return f"{opening} {effect}"


def _silence(view: View, row: Row) -> list[str]:
    _, language, model = view.language.gettext, view.language, view.model
    if model["after_warranty_share"] is not None:
        share = language.level(model["after_warranty_share"])
        return [
            _("You set the share of failures after the warranty that reach a centre: {share}.", share=share)
        ]
    share = _rough(view, row["estimate"])
    if row["estimate"] < _LEAST_SHARE:
        lines = [_("Almost no failure after the warranty reaches a centre.")]
    else:
        lines = [_("Only about {share} of failures after the warranty reach a centre.", share=share)]
    if row["age_months"] != model["warranty_months"]:
        lines.append(
            _(
                "Reports fall off at the age of {age}, though the warranty is set to {warranty}; "
                "check warranty_months.",
                age=language.amount(row["age_months"], "months"),
                warranty=language.amount(model["warranty_months"], "months"),
            )
        )
    return lines


def _missing_sales(view: View, row: Row) -> list[str]:
    _, language = view.language.gettext, view.language
    return [
        _(
            "About {share} of the failed units went into service in months without sales, from {first} to "
            "{last}. Those months are left out of the figures and the forecast; supply their sales.",
            share=_rough(view, row["estimate"]),
            first=language.month(row["first_day"]),
            last=language.month(row["last_day"]),
        )
    ]


def _step(view: View, row: Row) -> list[str]:
    _, language = view.language.gettext, view.language
    return [
        _(
            "Since about {day}, failures at all ages are logged at {factor} times the earlier rate.",
            day=language.date(row["first_day"]),
            factor=language.number(row["estimate"], 2),
        ),
        _(
            "The quieter period may lack records, so reliability goes by the higher rate, and the forecast "
            "by the present one."
        ),
    ]


def _gaps(view: View, rows: Sequence[Row]) -> list[str]:
    _, lines = view.language.gettext, []
    if found := _places(view, [row for row in rows if row["p_value"] is not None]):
        lines.append(
            _("The latest records have not all come in yet: {places}.", places=found)
            if rows[0]["kind"] == "late_centre"
            else _("Records are missing: {places}.", places=found)
        )
    if stated := _places(view, [row for row in rows if row["p_value"] is None]):
        lines.append(_("You set these records as incomplete: {places}.", places=stated))
    return lines


def _places(view: View, rows: Sequence[Row]) -> str:
    largest = sorted(rows, key=lambda row: -row["estimate"])[:_MOST_GAPS]
    places = [_place(view, row) for row in largest]
    if more := len(rows) - len(largest):
        places.append(view.language.gettext("and {count} more", count=view.language.count(more)))
    return "; ".join(places)


def _place(view: View, row: Row) -> str:
    """Say whose records are missing, and for which days."""
    _ = view.language.gettext
    first, last = (day and view.language.date(day) for day in (row["first_day"], row["last_day"]))
    if first and last:
        span = _("from {first} to {last}", first=first, last=last)
    else:
        span = _("from {day} on", day=first) if first else _("up to {day}", day=last)
    if row["centre"] is None:
        return _("all centres") + f", {span}"
    name = shortened(row["centre"], _LONGEST_NAME)
    centre = _("the centre “{name}”", name=name) if name else _("the files directly in inbox/service")
    share = _("about {share} of the fleet", share=_rough(view, row["estimate"]))
    return f"{centre} ({share}), {span}"


def _rough(view: View, share: float) -> str:
    return f"{view.language.number(100 * share, 2)}%"
