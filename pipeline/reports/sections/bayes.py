"""The failure rate's prior and posterior."""

from pipeline.reports.charts.densities import prior_and_posterior
from pipeline.reports.wording.pieces import Context, Grid, LeftOut
from pipeline.reports.wording.view import View


def build(view: View) -> Context | LeftOut:
    _, language = view.language.gettext, view.language
    title = _("Bayesian failure rate")
    names = {
        "exposure": _("All time in service"),
        "family": _("With the family's prior"),
        "failures_only": _("Failed units only (overstates)"),
    }
    latest = {variant: row for variant in names if (row := view.facts.last("gamma_bayes", variant=variant))}
    known = {variant: row for variant, row in latest.items() if row["rate"] is not None}
    if not known.keys() & {"exposure", "family"}:
        if view.model["failures"] and "exposure" in latest:
            return LeftOut(title, view.status(latest["exposure"]))
        return LeftOut(title, _("It needs a failure, or a family whose other models have some; set family."))
    unit = view.rate_unit[0].lower() + view.rate_unit[1:]
    values = {"rate": view.rate(known.get("exposure", latest.get("family", {}))["rate"]), "unit": unit}
    if "exposure" in known:
        finding = _("The model's own data put the rate at {rate} ({unit}).", **values)
    else:
        finding = _(
            "With no failure of its own, the family's prior puts the rate at {rate} ({unit}).", **values
        )
    rows = [
        (
            names[variant],
            language.number(row["alpha"], 6),
            view.age(row["beta"]),
            view.figure(row, "rate", view.rate, view.constant_mark),
        )
        for variant, row in known.items()
    ]
    return {
        "title": title,
        "findings": [finding],
        "chart": prior_and_posterior(view, 34),
        "table": Grid((_("Posterior"), "α", "β", f"{view.rate_unit} ({view.level})"), rows),
        "notes": [f"{names['family']}. {view.status(latest['family'])}"]
        if "family" in latest.keys() - known
        else [],
    }
