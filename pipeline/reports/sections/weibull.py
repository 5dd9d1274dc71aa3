"""The Weibull plot and the three fits."""

from pipeline.reports.charts.by_age import weibull_plot
from pipeline.reports.charts.canvas import chart
from pipeline.reports.facts import Row
from pipeline.reports.headline import pattern
from pipeline.reports.view import Cell, Context, Grid, LeftOut, View


def named_fits(view: View) -> dict[str, Row]:
    _ = view.language.gettext
    names = {
        "ml": _("Weibull, maximum likelihood"),
        "herd_johnson": _("Weibull, regression"),
        "weibayes": _("Weibayes"),
    }
    return {name: view.facts.last("weibull", method=method) for method, name in names.items()}


def build(view: View) -> Context | LeftOut:
    _, fits = view.language.gettext, named_fits(view)
    title = _("Weibull analysis")
    shown = {name: fit for name, fit in fits.items() if fit["shape"] is not None}
    if not shown:
        return LeftOut(title, view.status(view.weibull))
    lives = {"scale": _("Scale η"), "b10": _("B10 life: 10% have failed"), "mean_life": _("Mean life")}
    rows: list[list[Cell]] = [
        [_("Shape β"), *(view.figure(fit, "shape", view.number) for fit in shown.values())]
    ]
    for name, label in lives.items():
        rows.append([label, *(view.life(fit, name) for fit in shown.values())])
    notes = view.notes(view.weibull) if view.weibull["status"] == "ok" else []
    for name, fit in fits.items():
        if fit is not view.weibull:
            own = [] if fit["status"] == "ok" else [view.status(fit)]
            own += [note for note in view.notes(fit) if note not in notes]
            notes += [f"{name}. {' '.join(own)}"] if own else []
    return {
        "title": title,
        "findings": _findings(view),
        "chart": chart(weibull_plot, view, 78) if view.facts.rows("herd_johnson") else None,
        "table": Grid((_("{level} limits", level=view.level), *shown), rows),
        "notes": notes,
    }


def _findings(view: View) -> list[str]:
    _ = view.language.gettext
    if view.weibull["status"] != "ok":
        return [view.status(view.weibull)]
    findings = [_("The fitted shape is {shape}.", shape=view.number(view.weibull["shape"])), pattern(view)]
    if (r_squared := view.facts.last("weibull", method="herd_johnson")["r_squared"]) is not None:
        findings.append(_("The regression line has r² = {value}.", value=view.number(r_squared, "down")))
    return [finding for finding in findings if finding]
