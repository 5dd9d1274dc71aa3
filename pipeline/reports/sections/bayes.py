"""Show the failure rate's prior and posterior."""

from pipeline.reports.charts.densities import prior_and_posterior
from pipeline.reports.data.facts import Row
from pipeline.reports.sections.common import Context, LeftOut, corrected_mark, of_all_generations, section
from pipeline.reports.wording.pieces import Columns, Grid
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
    columns: Columns[Row] = {
        _("Posterior"): lambda row: names[row["variant"]],
        "α": lambda row: language.number(row["alpha"], 6),
        "β": lambda row: view.age(row["beta"]),
        f"{view.rate_unit} ({view.level})": view.column("rate", view.rate, view.constant_mark),
    }
    findings = [finding]
    if view.flaws:
        columns[_("Corrected")] = view.column("corrected_rate", view.rate, corrected_mark(view))
        if (rate := known.get("exposure", latest.get("family", {}))["corrected_rate"]) is not None:
            findings.append(_("Corrected, it is {value}.", value=view.rate(rate)))
    table, lacks_family = Grid.of(list(known.values()), columns), "family" in latest.keys() - known
    notes = [f"{names['family']}. {view.status(latest['family'])}"] if lacks_family else []
    return section(title, findings, table, notes + of_all_generations(view), prior_and_posterior(view, 34))
