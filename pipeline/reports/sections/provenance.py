"""Show the settings and files behind the figures, and the line to sign."""

from collections.abc import Sequence

from pipeline.reports.data.facts import Row
from pipeline.reports.sections.common import Context
from pipeline.reports.summary.lab import Lab
from pipeline.reports.wording.design import design_estimate
from pipeline.reports.wording.view import View

_MOST_FILES = 12


def build(view: View) -> Context:
    _, language, model = view.language.gettext, view.language, view.model
    settings = {
        _("Warranty"): model["warranty_age"]
        and language.amount(model["warranty_months"], "months", digits=4),
        _("Rated life"): model["rated_life"] and view.key_age("rated_life"),
        _("Design estimate"): design_estimate(view),
        _("Required reliability"): model["required_reliability"]
        and language.level(model["required_reliability"]),
        _("Required MTBF"): model["required_mtbf_hours"]
        and language.amount(model["required_mtbf_hours"], "hours", digits=9),
        _("Cost of a repair"): model["repair_cost"]
        and f"{language.number(model['repair_cost'], 9)} {model['currency'] or ''}",
        _("Level of two-sided limits"): view.level,
        _("Level of one-sided bounds"): view.bound_level,
        _("Family"): model["family"],
        _("Assumed Weibull shape"): model["weibayes_shape"] and language.number(model["weibayes_shape"], 6),
    }
    if (lab := Lab(view)).fit:
        use = {name: model[f"use_{name}"] for name in ("celsius", "volts") if lab.tests[0][name] is not None}
        settings[_("Use conditions")] = lab.conditions(use)
    if view.is_dated:
        window = model["reporting_window_months"]
        settings[_("Reporting window")] = window and language.amount(window, "months", digits=4)
        settings[_("Service log complete from")] = model["log_start"] and language.date(model["log_start"])
    sources = view.facts.rows("sources")
    largest = _listed(sources)
    return {
        "title": _("Provenance"),
        "settings": [(label, value) for label, value in settings.items() if value],
        "sources": [source for source in sources if source in largest],
        "more_sources": len(sources) - len(largest),
    }


def _listed(sources: Sequence[Row]) -> list[Row]:
    """Return the largest logs and sales, and every design, lab and life file: sections rest on each."""
    logs = [source for source in sources if source["kind"] in ("service", "sales")]
    largest = sorted(logs, key=lambda source: -source["used"] - source["rejected"])[:_MOST_FILES]
    return largest + [source for source in sources if source["kind"] not in ("service", "sales")]
