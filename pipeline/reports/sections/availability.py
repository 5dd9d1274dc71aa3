"""Show for how much of the time a unit works, and where the rest goes."""

from pipeline.reports.charts.by_age import availability_curve
from pipeline.reports.data.facts import Row
from pipeline.reports.sections.common import Context, LeftOut, lacking, section
from pipeline.reports.wording.pieces import Columns, Grid, or_dash
from pipeline.reports.wording.view import View


def build(view: View) -> Context | LeftOut:
    _, language = view.language.gettext, view.language
    title = _("Availability")
    names = {
        "user": _("The user's view"),
        "standard": _("The standard's view"),
        "service_centre": _("The service centre's view"),
        "stay": _("By the stay at the centre alone"),
    }
    views = [view.facts.last("availability", view=key) for key in names]
    known = [row for row in views if row["status"] == "ok"]
    if not known:
        return LeftOut(title, lacking(view, failures=True) or view.status(views[0]))
    finding = _(
        "{view}: a unit works {share} of the time, and a failure costs {time}.",
        view=names[known[0]["view"]],
        share=view.fitted_share(known[0]["availability"]),
        time=language.amount(known[0]["time_down"], "hours"),
    )
    columns: Columns[Row] = {
        "": lambda row: names[row["view"]],
        _("Working, per failure"): lambda row: language.duration(row["time_up"]),
        _("Lost, per failure"): lambda row: language.amount(row["time_down"], "hours"),
        f"{title} ({view.level})": view.column("availability", view.fitted_share, view.constant_mark),
    }
    unknown = [view.status(row) for row in views if row["status"] != "ok"]
    notes = view.notes(*known) + [_("Not every view can be given.") + f" {why}" for why in unknown[:1]]
    curve = availability_curve(view, 32) if view.facts.rows("markov", status="ok") else None
    return section(title, [finding], Grid.of(known, columns), notes, times=_times(view), curve=curve)


def _times(view: View) -> Grid:
    _, language = view.language.gettext, view.language
    parts = {
        "hidden": _("Failed, not yet noticed"),
        "known": _("Noticed, not yet brought in"),
        "waiting": _("Waiting at the centre"),
        "repair": _("Diagnosis and repair"),
        "pickup": _("Waiting for pick-up"),
        "stay": _("The whole stay: waiting, repair and pick-up"),
    }
    sources = {
        "columns": _("Time columns"),
        "survey": _("Survey mean, as configured"),
        "dates": _("Dates, in whole days"),
    }
    columns: Columns[Row] = {
        _("From failure to return"): lambda row: parts[row["part"]],
        _("Mean, hours"): lambda row: view.number(row["hours"]),
        _("Source"): lambda row: sources[row["source"]],
        _("Repairs"): lambda row: or_dash(language.count, row["repairs"]),
    }
    return Grid.of(view.facts.rows("repair_times"), columns).without_empty_columns()
