"""Put the verdict, the alarms and the failure pattern into plain words."""

from pipeline.reports.data.facts import Row
from pipeline.reports.summary.chosen import is_withheld, reason
from pipeline.reports.wording.language import Rounding
from pipeline.reports.wording.view import View

_WORST_FIRST = ("not met", "not yet shown", "met")
_GRAVEST_FIRST = ("trend", "cohort", "target")


def verdicts(view: View) -> list[Row]:
    """Return the requirements that were judged, the worst outcome first."""
    return sorted(view.facts.rows("verdict", status="ok"), key=lambda row: _WORST_FIRST.index(row["verdict"]))


def alarms(view: View) -> list[Row]:
    """Return the model's alarms, the gravest first."""
    return sorted(
        view.facts.rows("alarms"), key=lambda row: (_GRAVEST_FIRST.index(row["kind"]), row["p_value"])
    )


def verdict_word(view: View, row: Row) -> str:
    _ = view.language.gettext
    return {"met": _("Met"), "not met": _("Not met"), "not yet shown": _("Not yet shown")}[row["verdict"]]


def requirement(view: View, row: Row) -> str:
    """Word a requirement in the unit and with the digits in which it was set."""
    _, language = view.language.gettext, view.language
    if row["requirement"] == "mtbf":
        return _("an MTBF of {mtbf}", mtbf=language.amount(row["required"], "hours", digits=9))
    return _(
        "{share} reliability over {age}",
        share=language.level(row["required"]),
        age=view.key_age("rated_life"),
    )


def required_figure(view: View, row: Row, value: float, rounding: Rounding) -> str:
    """Format a value of what the row requires, so that it never rounds onto the requirement or across it."""
    language, required = view.language, row["required"]
    if row["requirement"] == "mtbf":
        is_close = abs(value - required) < required / 100
        return language.amount(value, "hours", rounding, 6 if is_close else 3)
    is_close = 0 < abs(value - required) < min(0.001, (1 - required) / 10)
    if is_close:
        return f"{language.number(100 * value, 7, rounding)}%"
    return view.fitted_share(value, rounding)


def verdict_sentence(view: View, row: Row) -> str:
    _, needed = view.language.gettext, requirement(view, row)
    if row["verdict"] == "met":
        return _(
            "The requirement of {requirement} is met: the data show at least {bound}.",
            requirement=needed,
            bound=required_figure(view, row, row["lower_bound"], "down"),
        )
    if row["verdict"] == "not met":
        return _(
            "The requirement of {requirement} is not met: the data show at most {bound}.",
            requirement=needed,
            bound=required_figure(view, row, row["upper_bound"], "up"),
        )
    return _("The data do not yet show whether the requirement of {requirement} is met.", requirement=needed)


def verdict_cautions(view: View, row: Row) -> list[str]:
    """Return what a reader of `verdict_sentence` must know too."""
    _, lines = view.language.gettext, []
    if row["caveat"]:
        lines.append(_("The verdict covers only the units that came in for service."))
    if row["withheld_status"] and reason(row, "withheld_status") != "too_young":
        lines.append(view.status(row, "withheld_status"))
    if row["age_needed"]:
        lines.append(
            _(
                "Young units can't rule out wear-out, "
                "so the verdict waits until they reach the age of {age}.",
                age=view.age(row["age_needed"], "up"),
            )
        )
    if row["is_extrapolated"] and row["verdict"] != "not yet shown":
        lines.append(_("The verdict looks far beyond the oldest unit's age, and later life may differ."))
    if row["requirement"] == "mtbf" and row["rate_change"]:
        lines.append(_("The failure rate changes with age, so this MTBF is an average over the ages seen."))
    if (
        row["verdict"] == "not yet shown"
        and row["requirement"] == "reliability"
        and view.model["design_reliability"]
    ):
        lines.append(_("The verdict takes no account of the design estimate."))
    if row["exposure_needed"]:
        exposure = view.age(row["exposure_needed"], "up")
        if view.is_dated:
            years = view.number(row["exposure_needed"] / view.model["year"], "up")
            exposure = _("{years} unit-years", years=years)
        lines.append(
            _(
                "Showing that the requirement is met takes a further {exposure} without a failure, "
                "summed over all units.",
                exposure=exposure,
            )
        )
    return lines


def verdict_lines(view: View) -> list[str]:
    """Return each verdict, followed by its own cautions."""
    lines = (
        line for row in verdicts(view) for line in (verdict_sentence(view, row), *verdict_cautions(view, row))
    )
    return list(dict.fromkeys(lines))


def alarm_title(view: View, row: Row) -> str:
    """Name an alarm in a few words, for a table or a mail's subject."""
    _ = view.language.gettext
    if row["kind"] == "trend":
        return _("Failures are rising")
    if row["kind"] == "target":
        return _("Target missed")
    if row["test"] == "lot":
        return _("Bad lot: {lot}", lot=row["subject"])
    return _("Bad sales month: {month}", month=view.language.month(row["month"]))


def alarm_sentence(view: View, row: Row) -> str:
    """Give an alarm's evidence, to follow `alarm_title`."""
    _, language = view.language.gettext, view.language
    values = {
        "failures": language.ngettext("{n} failure", "{n} failures", row["observed"]),
        "expected": view.expected(row["expected"]),
    }
    if row["kind"] == "trend":
        return _(
            "{failures} since {day}, where the earlier record predicts {expected}.",
            day=language.date(view.span_start(row)),
            **values,
        )
    if row["kind"] == "target":
        return _("{failures}, against {expected} if it just met the requirement.", **values)
    return _("{failures}, where other units of the same age would have {expected}.", **values)


def pattern_sentences(view: View) -> list[str]:
    """Say whether failures look early, random or like wear-out, always with the note that qualifies it."""
    _, row = view.language.gettext, view.facts.last("failure_pattern")
    if not row or not view.model["failures"] or is_withheld(view, "uncounted"):
        return []
    sentences = {
        "early": _("The failure rate falls with age, which points to early failures."),
        "random": _("The failure rate stays level with age, which points to random failures."),
        "wear_out": _("The failure rate rises with age, which points to wear-out."),
        "unknown": _("The data can't tell whether failures are early, random or wear-out."),
    }
    return [sentences[row["pattern"]], *view.notes(row)]
