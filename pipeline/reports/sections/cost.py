"""Show the cheapest reliability and number of sets for a task."""

from pipeline.reports.charts.design import cost_curve
from pipeline.reports.sections.common import Context, section
from pipeline.reports.wording.pieces import Columns, Grid
from pipeline.reports.wording.studies import Study
from pipeline.reports.wording.view import View


def build(view: View) -> Context | None:
    _, language, study = view.language.gettext, view.language, Study(view, "cost")
    if not study.is_made:
        return None
    finding = _(
        "To do the task with a chance of {target}, the cheapest number of sets is {sets}, "
        "each with a reliability of {share}.",
        target=language.level(study.get("target")),
        sets=language.count(round(study.get("sets", "whole"))),
        share=view.fitted_share(study.get("reliability", "whole"), "up"),
    )
    options = {"whole": _("The cheapest whole number"), "ideal": _("As if sets came in fractions")}
    columns: Columns[str] = {
        "": lambda name: options[name],
        _("Sets"): lambda name: language.number(study.get("sets", name), 4),
        _("Reliability of a set"): lambda name: view.fitted_share(study.get("reliability", name), "up"),
        _("Total cost"): lambda name: language.number(study.get("cost", name), 4),
    }
    table = Grid.of(list(options), columns)
    return section(_("Reliability against cost"), [finding], table, chart=cost_curve(view, study))
