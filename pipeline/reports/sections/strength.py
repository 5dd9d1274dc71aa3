"""Show each part's stress against its strength."""

from pipeline.reports.sections.common import Context, more_in_workbook, section
from pipeline.reports.wording.pieces import MOST_ROWS, Columns, Figure, Grid
from pipeline.reports.wording.studies import Study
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

    columns: Columns[str] = {
        _("Part"): str,
        _("Stress"): lambda name: law("stress", name),
        _("Strength"): lambda name: law("strength", name),
        _("Margin, in σ"): lambda name: study.text("margin", name, view.number),
        _("Probability of failure"): chance,
    }
    notes = more_in_workbook(view, len(cases) - MOST_ROWS)
    return section(_("Stress against strength"), table=Grid.of(cases[:MOST_ROWS], columns), notes=notes)
