"""Show what a circuit simulator's runs say of the outputs and the parts."""

from pipeline.reports.charts.design import histogram
from pipeline.reports.charts.plot import Chart
from pipeline.reports.sections.common import Context, more_in_workbook, section
from pipeline.reports.wording.design import per_million
from pipeline.reports.wording.language import Rounding
from pipeline.reports.wording.pieces import MOST_ROWS, NOTHING, Columns, Grid
from pipeline.reports.wording.studies import Study
from pipeline.reports.wording.view import View


def build(view: View) -> Context | None:
    _, language, study = view.language.gettext, view.language, Study(view, "tolerances")
    title = _("Tolerances")
    if not study.is_made:
        return section(title, study.statuses) if study.statuses else None
    findings = [_("Simulated runs: {count}.", count=language.count(round(study.get("runs"))))]
    if (share := study.get("within_all_limits")) is not None:
        findings.append(
            _("In {share} of them, every output is within its limits.", share=language.percent(share))
        )
    if study.get("rate_mean") is not None:
        rates = {name: per_million(view, study.get(f"rate_{name}")) for name in ("lowest", "worst")}
        findings.append(_("The predicted rate runs from {lowest} to {worst} per 10⁶ hours.", **rates))
    outputs = sorted(study.subjects("within_limits"), key=lambda name: study.get("within_limits", name))
    parts = sorted(study.subjects("highest_stress"), key=lambda name: -study.get("highest_stress", name))
    more = sum(max(len(each) - MOST_ROWS, 0) for each in (outputs, parts))
    chart = _spread(view, study, outputs[0]) if outputs else None
    table = _outputs(view, study, outputs[:MOST_ROWS]) if outputs else None
    stressed = _parts(view, study, parts[:MOST_ROWS]) if parts else None
    findings += study.statuses
    return section(title, findings, table, more_in_workbook(view, more), chart, parts=stressed)


def _spread(view: View, study: Study, output: str) -> Chart:
    bins = [row for row in study.rows("histogram") if row["subject"] == output]
    limits = [limit for side in ("lower", "upper") if (limit := study.get(side, output)) is not None]
    return histogram(view, bins, output, limits, view.language.gettext("Tolerance"))


def _advice(view: View, study: Study, subject: str) -> str:
    _ = view.language.gettext
    return {
        "recentre": _("Re-centre it"),
        "tighten": _("Reduce the spread"),
        "derate": _("Lower its stress"),
        "uprate": _("Use a higher rating"),
    }.get(study.get("advice", subject), NOTHING)


def _outputs(view: View, study: Study, outputs: list[str]) -> Grid:
    _, language = view.language.gettext, view.language

    def exact(value: float, rounding: Rounding) -> str:
        return language.number(value, 5, rounding)

    columns: Columns[str] = {
        _("Output"): str,
        _("Lower limit"): lambda name: study.text("lower", name, exact),
        _("Upper limit"): lambda name: study.text("upper", name, exact),
        _("Mean"): lambda name: study.text("mean", name, exact),
        "σ": lambda name: study.text("sd", name, view.number),
        _("Within the limits"): lambda name: study.simulated("within_limits", name, language.percent, 100),
        _("Advice"): lambda name: _advice(view, study, name),
    }
    return Grid.of(outputs, columns).without_empty_columns()


def _parts(view: View, study: Study, parts: list[str]) -> Grid:
    _, language = view.language.gettext, view.language

    def highest(name: str) -> str:
        stress = study.get("highest_stress", name)
        return language.percent(stress, "up") if stress <= 1 else language.level(round(stress, 3))

    columns: Columns[str] = {
        _("Part"): str,
        _("Highest share of its rating"): highest,
        _("Derating limit"): lambda name: language.level(study.get("derating_limit", name)),
        _("Runs out of range"): lambda name: language.count(round(study.get("runs_out_of_range", name))),
        _("Advice"): lambda name: _advice(view, study, name),
    }
    return Grid.of(parts, columns).without_empty_columns()
