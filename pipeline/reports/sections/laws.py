"""Show which law fits, and whether failures look early, random or like wear-out."""

import math

from pipeline.reports.charts.weibull_paper import law_comparison
from pipeline.reports.data.facts import Row
from pipeline.reports.sections.common import Context, LeftOut, lacking, section, withheld
from pipeline.reports.summary.findings import pattern_sentences
from pipeline.reports.wording.pieces import Columns, Grid, or_dash
from pipeline.reports.wording.view import View

_LARGEST_POWER = 700


def build(view: View) -> Context | LeftOut:
    _, language = view.language.gettext, view.language
    title, fitted = _("Failure pattern and choice of law"), view.facts.rows("laws", status="ok")
    if not fitted:
        return LeftOut(title, lacking(view, failures=True) or view.status(view.facts.last("laws")))
    names = {
        "exponential": _("Constant rate"),
        "weibull": _("Weibull"),
        "lognormal": _("Lognormal"),
        "limited_weibull": _("Weibull, weak fraction"),
    }
    findings, pattern = pattern_sentences(view), view.facts.last("failure_pattern")
    if pattern["status"] != "ok":
        findings.append(view.status(pattern))
    elif findings and view.is_moved:
        findings.append(_("That pattern is corrected; the laws below are not."))
    findings += [_("Preferred law: {law}.", law=names[row["law"]]) for row in fitted if row["is_preferred"]]
    columns: Columns[Row] = {
        _("Law"): lambda row: names[row["law"]],
        _("Parameters"): lambda row: _parameters(view, row),
        _("AIC above the least"): lambda row: language.number(round(row["aic_excess"], 1)),
        _("Failures outside the limits"): lambda row: or_dash(language.percent, row["outside_share"]),
        _("Outcome"): lambda row: (
            _("In doubt") if row["is_in_doubt"] else _("Preferred") if row["is_preferred"] else _("Plausible")
        ),
    }
    has_curves = view.facts.rows("law_curves") and not withheld(view, "rated_reliability")
    chart = law_comparison(view, names, 46) if has_curves else None
    table = Grid.of(sorted(fitted, key=lambda row: row["aic_excess"]), columns).without_empty_columns()
    notes = view.reasons((names[row["law"]], row) for row in view.facts.rows("laws"))
    return section(title, findings, table, notes, chart)


def _parameters(view: View, row: Row) -> str:
    if row["law"] == "lognormal":
        return (
            f"σ = {view.number(row['sigma'])}; exp μ = {view.age(math.exp(min(row['mu'], _LARGEST_POWER)))}"
        )
    parts = [] if row["law"] == "exponential" else [f"β = {view.number(row['shape'])}"]
    parts.append(f"η = {view.age(row['scale'])}")
    if row["law"] == "limited_weibull":
        parts.append(view.language.percent(row["fraction"]))
    return "; ".join(parts)
