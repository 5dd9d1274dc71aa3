"""Show how long a maintenance job takes, and which operations hold it up."""

from pipeline.reports.charts.design import histogram
from pipeline.reports.sections.common import Context, more_in_workbook, section
from pipeline.reports.wording.pieces import MOST_ROWS, Columns, Grid, plain
from pipeline.reports.wording.studies import Study, simulated
from pipeline.reports.wording.view import View

_QUOTED_LEVEL = 0.95


def build(view: View) -> Context | None:
    _, language, study = view.language.gettext, view.language, Study(view, "maintenance")
    if not study.is_made:
        return None
    quantile = next(row for row in study.rows("quantile") if row["x"] == _QUOTED_LEVEL)
    findings = [
        _(
            "In hours, the job takes {nominal} without faults and {mean} on average; "
            "{level} of jobs end within {most}.",
            nominal=study.text("nominal", None, view.number),
            mean=plain(study.simulated("mean", None, view.number)),
            level=language.level(_QUOTED_LEVEL),
            most=plain(simulated(view, quantile, view.number)),
        )
    ]
    if study.get("utilisation") is not None:
        share = study.text("utilisation", None, view.fitted_share)
        findings.append(_("The technical utilisation is {share}.", share=share))
    operations = sorted(study.subjects("criticality"), key=lambda name: -study.get("criticality", name))
    columns: Columns[str] = {
        _("Operation"): str,
        _("Hours without faults"): lambda name: study.text("hours", name, view.number),
        _("On the longest path"): lambda name: study.simulated("criticality", name, language.percent, 100),
    }
    mark = _("{level} of jobs", level=language.level(_QUOTED_LEVEL))
    chart = histogram(view, study.rows("histogram"), _("Job time, hours"), [quantile["value"]], mark)
    notes = [_("The figures are simulated; ± is one standard error.")]
    notes += more_in_workbook(view, len(operations) - MOST_ROWS)
    return section(_("Maintenance time"), findings, Grid.of(operations[:MOST_ROWS], columns), notes, chart)
