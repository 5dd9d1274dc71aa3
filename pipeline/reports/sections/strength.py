"""Stress against strength."""

from pipeline.reports.sections.modules import more_in_workbook
from pipeline.reports.wording.pieces import Context, Figure, Grid
from pipeline.reports.wording.studies import MOST_ROWS, Study
from pipeline.reports.wording.view import View

_LEAST_CHANCE = 1e-12


def build(view: View) -> Context | None:
    _, language, study = view.language.gettext, view.language, Study(view, "stress_strength")
    if not study.is_made:
        return None
    cases = sorted(study.subjects("margin"), key=lambda name: study.get("margin", name))

    def law(side: str, name: str) -> Figure:
        mean, sd = (language.number(study.get(f"{side}_{figure}", name), 6) for figure in ("mean", "sd"))
        return Figure(mean, f"σ = {sd}")

    def chance(name: str) -> str:
        value = study.get("failure_probability", name)
        return language.number(value, 2) if value > _LEAST_CHANCE else f"< {view.number(_LEAST_CHANCE)}"

    rows = [
        (
            name,
            law("stress", name),
            law("strength", name),
            study.text("margin", name, view.number),
            chance(name),
        )
        for name in cases[:MOST_ROWS]
    ]
    head = (_("Part"), _("Stress"), _("Strength"), _("Margin, in σ"), _("Probability of failure"))
    return {
        "title": _("Stress against strength"),
        "findings": [],
        "table": Grid(head, rows),
        "notes": more_in_workbook(view, len(cases) - MOST_ROWS),
    }
