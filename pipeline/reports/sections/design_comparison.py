"""Show predicted, tested and observed failure rates side by side."""

from functools import partial

from pipeline.reports.data.facts import Row
from pipeline.reports.sections.common import Context, more_in_workbook, section
from pipeline.reports.summary.contradiction import contradiction
from pipeline.reports.summary.lab import Lab
from pipeline.reports.wording import design
from pipeline.reports.wording.names import module_name, notes_by_name
from pipeline.reports.wording.pieces import MOST_ROWS, NOTHING, Columns, Figure, Grid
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
    notes = _remarks(view, shown)
    if any(row["life_rate"] for row in shown):
        notes.append(
            _(
                "Under wear-out a young fleet's mean rate flatters it. So where the field has a rate over "
                "the rated life, from a Weibull fit, the ratio and the outcome rest on that."
            )
        )
    if view.is_field and view.prediction["has_redundancy"]:
        notes.append(_("Redundancy can hide a module's failures from the field records."))
    if view.constant_mark:
        notes.append(_("The failure rate changes with age, so the observed rates are averages."))
    notes += more_in_workbook(view, len(modules) - MOST_ROWS if view.is_field else 0)
    table = _table(view, shown, is_tested)
    return section(_("Predicted, tested and observed"), _findings(view, device), table, notes)


def _table(view: View, rows: list[Row], is_tested: bool) -> Grid:
    _, rate = view.language.gettext, partial(design.per_million, view)
    words = {
        "worse": _("Worse"),
        "unclear": _("Perhaps worse"),
        "consistent": _("Not shown to differ"),
        "better": _("Better"),
    }
    unjudged = _("Can't tell") if any(row["verdict"] for row in rows) else NOTHING

    def observed(row: Row) -> Figure:
        # Without failures the estimate is 0, which says nothing.
        if row["failures"]:
            return view.figure(row, "observed_rate", rate)
        return view.estimate(None, None, row["observed_rate_upper"], rate)

    tested: Columns[Row] = {
        _("Tested, rated life ({level})", level=view.level): view.column("tested_rate", rate),
        _("Tested, ages seen"): view.column("tested_field_rate", rate),
    }
    columns: Columns[Row] = {
        _("Failures per 10⁶ hours"): lambda row: (
            module_name(view, row["module"]) if row["module"] else _("Whole device")
        ),
        _("Predicted"): lambda row: rate(row["predicted_rate"]),
        **(tested if is_tested else {}),
        _("Observed, ages seen ({level})", level=view.level): observed,
        _("Field, rated life ({level})", level=view.level): view.column("life_rate", rate),
        _("Field over predicted"): lambda row: (
            view.language.number(row["ratio"], 2) if row["ratio"] else NOTHING
        ),
        _("The field is"): lambda row: words.get(row["verdict"], unjudged),
    }
    return Grid.of(rows, columns).without_empty_columns()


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
    """Return the rows' statuses and notes, but not the device's status, which is among the findings."""
    told = ("ok", rows[0]["status"])
    return notes_by_name(
        (design.compared_name(view, row), remark)
        for row in rows
        for remark in ([] if row["status"] in told else [view.status(row)]) + view.notes(row)
    )
