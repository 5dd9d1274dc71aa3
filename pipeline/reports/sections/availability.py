"""For how much of the time a unit works, and where the rest goes."""

from pipeline.reports.charts.by_age import availability_curve
from pipeline.reports.wording.needs import lacking
from pipeline.reports.wording.pieces import NOTHING, Context, Grid, LeftOut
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
    views = {name: view.facts.last("availability", view=key) for key, name in names.items()}
    known = {name: row for name, row in views.items() if row["status"] == "ok"}
    if not known:
        return LeftOut(title, lacking(view, failures=True) or view.status(views[names["user"]]))
    name, first = next(iter(known.items()))
    finding = _(
        "{view}: a unit works {share} of the time, and a failure costs {time}.",
        view=name,
        share=view.fitted_share(first["availability"]),
        time=language.amount(first["time_down"], "hours"),
    )
    rows = [
        (
            name,
            language.duration(row["time_up"]),
            language.amount(row["time_down"], "hours"),
            view.figure(row, "availability", view.fitted_share, view.constant_mark),
        )
        for name, row in known.items()
    ]
    unknown = (view.status(row) for row in views.values() if row["status"] != "ok")
    return {
        "title": title,
        "findings": [finding],
        "table": Grid(
            ("", _("Working, per failure"), _("Lost, per failure"), f"{title} ({view.level})"), rows
        ),
        "notes": view.notes(*known.values())
        + [_("Not every view can be given.") + f" {why}" for why in unknown][:1],
        "times": _times(view),
        "curve": availability_curve(view, 32) if view.facts.rows("markov", status="ok") else None,
    }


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
    rows = [
        (
            parts[row["part"]],
            view.number(row["hours"]),
            sources[row["source"]],
            NOTHING if row["repairs"] is None else language.count(row["repairs"]),
        )
        for row in view.facts.rows("repair_times")
    ]
    head = (_("From failure to return"), _("Mean, hours"), _("Source"), _("Repairs"))
    return Grid(head, rows).without_empty_columns()
