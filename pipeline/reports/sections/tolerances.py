"""What a circuit simulator's runs say of the outputs and the parts."""

from pipeline.reports.charts.design import histogram
from pipeline.reports.charts.plot import Chart
from pipeline.reports.sections.modules import more_in_workbook
from pipeline.reports.wording.design import per_million
from pipeline.reports.wording.language import Rounding
from pipeline.reports.wording.pieces import NOTHING, Cell, Context, Grid
from pipeline.reports.wording.studies import MOST_ROWS, Study
from pipeline.reports.wording.view import View


def build(view: View) -> Context | None:
    _, language, study = view.language.gettext, view.language, Study(view, "tolerances")
    title = _("Tolerances")
    if not study.is_made:
        return {"title": title, "findings": study.statuses} if study.statuses else None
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
    return {
        "title": title,
        "findings": findings + study.statuses,
        "chart": _spread(view, study, outputs[0]) if outputs else None,
        "table": _outputs(view, study, outputs[:MOST_ROWS]) if outputs else None,
        "parts": _parts(view, study, parts[:MOST_ROWS]) if parts else None,
        "notes": more_in_workbook(view, more),
    }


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

    rows: list[tuple[Cell, ...]] = [
        (
            name,
            *(study.text(figure, name, exact) for figure in ("lower", "upper", "mean")),
            study.text("sd", name, view.number),
            study.simulated("within_limits", name, language.percent, 100),
            _advice(view, study, name),
        )
        for name in outputs
    ]
    head = (
        _("Output"),
        _("Lower limit"),
        _("Upper limit"),
        _("Mean"),
        "σ",
        _("Within the limits"),
        _("Advice"),
    )
    return Grid(head, rows).without_empty_columns()


def _parts(view: View, study: Study, parts: list[str]) -> Grid:
    _, language = view.language.gettext, view.language
    rows = [
        (
            name,
            language.percent(stress, "up")
            if (stress := study.get("highest_stress", name)) <= 1
            else language.level(round(stress, 3)),
            language.level(study.get("derating_limit", name)),
            language.count(round(study.get("runs_out_of_range", name))),
            _advice(view, study, name),
        )
        for name in parts
    ]
    head = (
        _("Part"),
        _("Highest share of its rating"),
        _("Derating limit"),
        _("Runs out of range"),
        _("Advice"),
    )
    return Grid(head, rows).without_empty_columns()
