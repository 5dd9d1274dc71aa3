"""Say in brief what the figures allow for, and what a design change has done."""

from pipeline.reports.summary.chosen import KEYS, chosen, is_withheld, placed, share
from pipeline.reports.wording.flaws import change_sentence, changes, flaw_names
from pipeline.reports.wording.view import View


def allowance(view: View) -> str:
    """Name the flaws other than a design change, with a figure as recorded if they move it."""
    _ = view.language.gettext
    names = [name for kind, name in flaw_names(view).items() if kind in view.flaws.keys() - {"design_change"}]
    if not names or is_withheld(view, "uncounted"):
        return ""
    statement = _("The figures allow for {flaws}.", flaws=view.language.listing(names))
    # After a design change, the figure as recorded differs mostly by mixing the generations.
    return statement if changes(view) else f"{statement} {_as_recorded(view)}".rstrip()


def _as_recorded(view: View) -> str:
    _ = view.language.gettext
    for row in (chosen(view, "rated_reliability"), *placed(view)):
        if not row["is_moved"] or row["figure"].endswith("bound"):
            continue
        values = {"recorded": view.fitted_share(row["recorded_value"]), "corrected": share(view, row).value}
        if row["figure"] not in KEYS:
            return _("As recorded, the annual failure rate would read {recorded}, not {corrected}.", **values)
        age = view.key_age(KEYS[row["figure"]])
        return _(
            "As recorded, reliability over {age} would read {recorded}, not {corrected}.", age=age, **values
        )
    return ""


def design_change(view: View) -> list[str]:
    """Return the finding of the latest design change, if there is one, and then what follows from it."""
    if not changes(view) or is_withheld(view, "uncounted"):
        return []
    return [change_sentence(view, changes(view)[-1]), *generations(view)]


def generations(view: View) -> list[str]:
    """Compare the last two generations, and say which of them the figures describe."""
    _, lines = view.language.gettext, []
    before, now = (
        changes(view)[-1]["rated_reliability_before"],
        chosen(view, "rated_reliability").get("value"),
    )
    is_shown = not changes(view)[-1]["lower"] <= 1 <= changes(view)[-1]["upper"]
    if is_shown and before is not None and now is not None:
        lines.append(
            _(
                "Reliability over {age} went from {before} to {after}.",
                age=view.key_age("rated_life"),
                before=view.fitted_share(before),
                after=view.fitted_share(now),
            )
        )
    return [
        *lines,
        _("Reliability and any verdict are of what is sold now; the forecast is of old and new units."),
    ]
