"""Show the methods side by side."""

from pipeline.reports.sections.common import Context, LeftOut, section, withheld
from pipeline.reports.sections.weibull import named_fits, refuted_shape
from pipeline.reports.summary.chosen import KEYS, RELIABILITIES, chosen, method_name, method_of, placed, share
from pipeline.reports.wording.pieces import Cell, Figure, Grid
from pipeline.reports.wording.view import View


def build(view: View) -> Context | LeftOut:
    _ = view.language.gettext
    title = _("The methods side by side")
    if not view.key_ages:
        return LeftOut(title, _("It needs an age at which to compare them; set rated_life."))
    reasons = [withheld(view, RELIABILITIES[key]) for key in view.key_ages]
    if all(reasons):
        return LeftOut(title, reasons[0])
    methods = {
        _("Kaplan–Meier"): view.kaplan_meier,
        method_name(view, "modules"): view.facts.last("module_product"),
        **named_fits(view),
        _("Constant rate"): view.exponential,
    }
    figures = {name: [view.reliability(row, key) for key in view.key_ages] for name, row in methods.items()}
    rows: list[list[Cell]] = [[name, *cells] for name, cells in figures.items() if set(cells) != {Figure()}]
    if not rows:
        return LeftOut(title, view.status(view.exponential))
    key = next(iter(view.key_ages))
    column = f"{key}_reliability"
    refuted = refuted_shape(view)
    credible = [
        row
        for row in methods.values()
        if row.get(column) is not None
        and not (refuted and row.get("method", "").endswith("weibayes"))
        and not (view.constant_mark and row is view.exponential)
    ]
    ranked = sorted(credible, key=lambda row: row[column])
    findings = []
    if not view.model["failures"]:
        findings.append(_("Without failures, only lower limits can be given."))
    elif len(ranked) > 1 and not view.is_moved:
        findings.append(
            _(
                "For {age}, the estimates that the data do not contradict run from {least} to {most}.",
                age=view.key_age(key),
                least=view.reliability(ranked[0], key).value,
                most=view.reliability(ranked[-1], key).value,
            )
        )
    findings += [
        _("Page 1 takes its reliability from this method: {method}.", method=method_of(view, row))
        for row in placed(view)
        if row["figure"] in KEYS
    ]
    if view.flaws:
        corrected = [share(view, chosen(view, RELIABILITIES[key])) for key in view.key_ages]
        rows += [[method_name(view, "corrected"), *corrected]] * (set(corrected) != {Figure()})
    table = Grid((view.limits, *map(view.key_title, view.key_ages)), rows)
    return section(title, findings + refuted, table)
