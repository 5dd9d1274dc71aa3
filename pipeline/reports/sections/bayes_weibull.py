"""Show the Weibull scale before and after the latest records."""

from pipeline.reports.sections.common import Context, LeftOut, lacking, section, withheld
from pipeline.reports.sections.weibull import is_ruled_out
from pipeline.reports.wording.pieces import Grid
from pipeline.reports.wording.view import View


def build(view: View) -> Context | LeftOut:
    _, language = view.language.gettext, view.language
    title, main = _("Bayesian Weibull scale"), view.facts.last("bayes_weibull", variant="suspensions")
    if main["status"] != "ok":
        return LeftOut(title, lacking(view, dates=True, failures=True) or view.status(main))
    if why := withheld(view, "rated_reliability"):
        return LeftOut(title, why)
    names = {"suspensions": _("All units"), "failures_only": _("Failed units only (understates)")}
    known = [row for key in names if (row := view.facts.last("bayes_weibull", variant=key, status="ok"))]
    before, after = view.life(main, "prior_scale"), view.life(main, "scale")
    findings = [
        _(
            "At the earlier records' shape of {shape}, the records from {day} on "
            "take the scale from {before} to {after}.",
            shape=view.number(main["shape"]),
            day=language.date(main["split"]),
            before=before.value + before.marks,
            after=after.value + after.marks,
        )
    ]
    if is_ruled_out(view, main["shape"]):
        findings.append(
            _("That shape lies outside the limits that all the records give, so prefer the Weibull fit.")
        )
    rows = [(names[row["variant"]], view.life(row, "prior_scale"), view.life(row, "scale")) for row in known]
    table = Grid((view.limits, _("Scale before"), _("Scale after")), rows)
    return section(title, findings, table, view.notes(main))
