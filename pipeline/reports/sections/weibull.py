"""Show the Weibull plot and the three fits."""

from pipeline.reports.charts.weibull_paper import plotted_points, weibull_plot
from pipeline.reports.data.facts import Row
from pipeline.reports.sections.common import Context, LeftOut, lacking, section, withheld
from pipeline.reports.wording.pieces import Cell, Grid
from pipeline.reports.wording.view import View


def named_fits(view: View) -> dict[str, Row]:
    _ = view.language.gettext
    names = {
        "ml": _("Weibull, maximum likelihood"),
        "herd_johnson": _("Weibull, regression"),
        "weibayes": _("Weibayes"),
        "interval_weibayes": _("Interval Weibayes"),
    }
    inapt = ("herd_johnson", "weibayes") if view.is_inspected else ()
    fits = {name: view.facts.last("weibull", method=m) for m, name in names.items() if m not in inapt}
    return {name: fit for name, fit in fits.items() if fit}


def is_ruled_out(view: View, shape: float) -> bool:
    """Return whether a shape lies outside the limits of the model's own maximum-likelihood shape."""
    return not (view.weibull.get("shape_lower") or 0) <= shape <= (view.weibull.get("shape_upper") or shape)


def refuted_shape(view: View) -> list[str]:
    """Say so if Weibayes takes a shape that the model's own failures rule out."""
    method = "interval_weibayes" if view.is_inspected else "weibayes"
    shape = view.facts.last("weibull", method=method).get("shape")
    if shape is None or not is_ruled_out(view, shape):
        return []
    return [
        view.language.gettext(
            "Weibayes takes the shape as {shape}, outside this model's own limits ({limits}), "
            "so do not rely on it.",
            shape=view.number(shape),
            limits=view.figure(view.weibull, "shape", view.shape).limits,
        )
    ]


def build(view: View) -> Context | LeftOut:
    _, fits = view.language.gettext, named_fits(view)
    title = _("Weibull analysis")
    shown = {name: fit for name, fit in fits.items() if fit["shape"] is not None}
    if not shown:
        return LeftOut(title, lacking(view, failures=True) or view.status(view.weibull))
    if (why := withheld(view, "rated_reliability")) and view.weibull["status"] != "ok":
        return LeftOut(title, why)
    lives = {"scale": _("Scale η"), "b10": _("B10 life: 10% have failed"), "mean_life": _("Mean life")}
    rows: list[list[Cell]] = [[_("Shape β"), *map(view.column("shape", view.shape), shown.values())]]
    notes = view.notes(view.weibull) if view.weibull["status"] == "ok" else []
    if why:
        notes.append(_("No life is given.") + f" {why}")
    else:
        rows += [[label, *(view.life(fit, name) for fit in shown.values())] for name, label in lives.items()]
    for name, fit in fits.items():
        if fit is not view.weibull:
            own = [] if fit["status"] == "ok" else [view.status(fit)]
            own += [note for note in view.notes(fit) if note not in notes]
            notes += [f"{name}. {' '.join(own)}"] if own else []
    chart = weibull_plot(view, 58) if plotted_points(view) and not why else None
    return section(title, _findings(view), Grid((view.limits, *shown), rows), notes, chart)


def _findings(view: View) -> list[str]:
    _ = view.language.gettext
    if view.weibull["status"] != "ok":
        return [view.status(view.weibull)]
    findings = [_("The fitted shape is {shape}.", shape=view.number(view.weibull["shape"]))]
    if (r_squared := view.facts.last("weibull", method="herd_johnson")["r_squared"]) is not None:
        findings.append(_("The regression line has r² = {value}.", value=view.number(r_squared, "down")))
    return findings + refuted_shape(view)
