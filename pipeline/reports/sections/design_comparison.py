"""Predicted, tested and observed failure rates side by side."""

from functools import partial

from pipeline.reports.data.facts import Row
from pipeline.reports.sections.modules import more_in_workbook
from pipeline.reports.summary.contradiction import contradiction
from pipeline.reports.summary.lab import Lab
from pipeline.reports.wording import design
from pipeline.reports.wording.pieces import NOTHING, Context, Figure, Grid
from pipeline.reports.wording.studies import MOST_ROWS
from pipeline.reports.wording.view import View


def build(view: View) -> Context | None:
    _, rows = view.language.gettext, view.facts.rows("design_comparison")
    if not rows:
        return None
    device, modules = rows[0], sorted(rows[1:], key=lambda row: row["verdict"] != "worse")
    is_tested = Lab(view).has_life_in_use and device["tested_rate"] is not None
    if not (view.is_field or is_tested):
        return None
    shown = [device, *modules[:MOST_ROWS]] if view.is_field else [device]
    rate, words = partial(design.per_million, view), _words(view)
    is_judged = any(row["verdict"] for row in shown)
    table = [
        (
            design.compared_name(view, row) if row["module"] else _("Whole device"),
            rate(row["predicted_rate"]),
            view.figure(row, "tested_rate", rate) if is_tested else Figure(),
            view.figure(row, "tested_field_rate", rate) if is_tested else Figure(),
            view.figure(row if row["failures"] else _upper(row), "observed_rate", rate),
            view.figure(row, "life_rate", rate),
            view.language.number(row["ratio"], 2) if row["ratio"] else NOTHING,
            words.get(row["verdict"], _("Can't tell") if is_judged else NOTHING),
        )
        for row in shown
    ]
    head = (
        design.rate_title(view),
        _("Predicted"),
        _("Tested, rated life ({level})", level=view.level),
        _("Tested, ages seen"),
        _("Observed, ages seen ({level})", level=view.level),
        _("Field, rated life ({level})", level=view.level),
        _("Field over predicted"),
        _("The field is"),
    )
    notes = _remarks(view, shown)
    if any(row["life_rate"] for row in shown):
        notes.append(
            _(
                "Under wear-out a young fleet's mean rate flatters it. So where the field has a rate over "
                "the rated life, from a Weibull fit, the ratio and the outcome rest on that."
            )
        )
    if view.is_field and design.prediction(view)["has_redundancy"]:
        notes.append(_("Redundancy can hide a module's failures from the field records."))
    if view.constant_mark:
        notes.append(_("The failure rate changes with age, so the observed rates are averages."))
    return {
        "title": _("Predicted, tested and observed"),
        "findings": _findings(view, device),
        "table": Grid(head, table).without_empty_columns(),
        "notes": notes + more_in_workbook(view, len(modules) - MOST_ROWS if view.is_field else 0),
    }


def _upper(row: Row) -> Row:
    """Without failures the estimate is 0, which says nothing."""
    return {"observed_rate_upper": row["observed_rate_upper"]}


def _words(view: View) -> dict[str, str]:
    _ = view.language.gettext
    return {
        "worse": _("Worse"),
        "unclear": _("Perhaps worse"),
        "consistent": _("Not shown to differ"),
        "better": _("Better"),
    }


def _findings(view: View, device: Row) -> list[str]:
    _ = view.language.gettext
    findings = [line] if (line := contradiction(view)) else []
    sentences = {
        "unclear": _("The whole device fails more often than predicted, but that may have another cause."),
        "consistent": _("Over the ages seen, the whole device's mean rate agrees with the design."),
        "better": _("Over the ages seen, the whole device fails less often than predicted."),
    }
    if device["basis"] == "rated_life":
        sentences["consistent"] = _(
            "Over the rated life, the whole device is not shown to differ from the design."
        )
        sentences["better"] = _("Over the rated life, the whole device fails less often than predicted.")
    if device["verdict"] != "worse":
        findings.append(sentences.get(device["verdict"]) or view.status(device))
    return findings


def _remarks(view: View, rows: list[Row]) -> list[str]:
    """Each once, after the rows that it concerns. The device's status is among the findings."""
    names: dict[str, list[str]] = {}
    for row in rows:
        is_told = row["status"] in ("ok", rows[0]["status"])
        for remark in ([] if is_told else [view.status(row)]) + view.notes(row):
            names.setdefault(remark, []).append(design.compared_name(view, row))
    return [f"{', '.join(own)}: {remark[0].lower()}{remark[1:]}" for remark, own in names.items()]
