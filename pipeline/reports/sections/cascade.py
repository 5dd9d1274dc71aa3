"""Show the chance that the task is done, when one failure can bring on others."""

from pipeline.reports.charts.design import task_success
from pipeline.reports.sections.common import Context, section
from pipeline.reports.wording.names import module_name
from pipeline.reports.wording.pieces import Columns, Grid, plain
from pipeline.reports.wording.studies import Study
from pipeline.reports.wording.view import View

_STATES = 5


def build(view: View) -> Context | None:
    _, language, study = view.language.gettext, view.language, Study(view, "cascade")
    title = _("Cascades and task success")
    if not study.is_made:
        return section(title, study.statuses) if study.statuses else None
    periods = round(study.get("periods"))
    findings = [
        _(
            "At the end of period {period}, the chance that the task is done is {share}.",
            period=language.count(periods),
            share=plain(study.simulated("success", None, view.fitted_share, 100)),
        )
    ]
    if hours := study.get("period_hours"):
        findings.append(_("Length of a period: {time}.", time=language.amount(hours, "hours", digits=6)))
    columns: Columns[str] = {
        _("Likeliest failures by then"): lambda state: (
            ", ".join(module_name(view, name) for name in state.split(", "))
            if state
            else _("Nothing has failed")
        ),
        _("Probability"): lambda state: study.simulated("state_probability", state, view.fitted_share, 100),
        _("The task is done"): lambda state: study.text("state_success", state, language.percent),
    }
    table = Grid.of(study.subjects("state_probability")[:_STATES], columns)
    is_exact = study.get("method") == "exact"
    notes = [] if is_exact else [_("The figures are simulated; ± is one standard error.")]
    return section(title, findings, table, notes, task_success(view, study) if periods > 1 else None)
