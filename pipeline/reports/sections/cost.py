"""The cheapest reliability and number of sets for a task."""

from pipeline.reports.charts.design import cost_curve
from pipeline.reports.wording.pieces import Context, Grid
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
    rows = [
        (
            label,
            language.number(study.get("sets", name), 4),
            view.fitted_share(study.get("reliability", name), "up"),
            language.number(study.get("cost", name), 4),
        )
        for name, label in options.items()
    ]
    return {
        "title": _("Reliability against cost"),
        "findings": [finding],
        "chart": cost_curve(view, study),
        "table": Grid(("", _("Sets"), _("Reliability of a set"), _("Total cost")), rows),
    }
