"""Which law fits, and whether failures look early, random or like wear-out."""

import math

from pipeline.reports.charts.weibull_paper import law_comparison
from pipeline.reports.data.facts import Row
from pipeline.reports.summary.findings import pattern_sentences
from pipeline.reports.wording.needs import lacking
from pipeline.reports.wording.pieces import NOTHING, Context, Grid, LeftOut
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
    findings += [_("Preferred law: {law}.", law=names[row["law"]]) for row in fitted if row["is_preferred"]]
    rows = [
        (
            names[row["law"]],
            _parameters(view, row),
            language.number(round(row["aic_excess"], 1)),
            NOTHING if row["outside_share"] is None else language.percent(row["outside_share"]),
            _("In doubt")
            if row["is_in_doubt"]
            else _("Preferred")
            if row["is_preferred"]
            else _("Plausible"),
        )
        for row in sorted(fitted, key=lambda row: row["aic_excess"])
    ]
    head = (
        _("Law"),
        _("Parameters"),
        _("AIC above the least"),
        _("Failures outside the limits"),
        _("Outcome"),
    )
    return {
        "title": title,
        "findings": findings,
        "chart": law_comparison(view, names, 46) if view.facts.rows("law_curves") else None,
        "table": Grid(head, rows).without_empty_columns(),
        "notes": [
            f"{names[row['law']]}. {view.status(row)}"
            for row in view.facts.rows("laws")
            if row["status"] != "ok"
        ],
    }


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
