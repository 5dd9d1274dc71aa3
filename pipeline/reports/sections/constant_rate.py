"""Show the constant failure rate, and its test."""

from pipeline.common.figures import LEAST_TELLING
from pipeline.reports.sections.common import Context, LeftOut, section, withheld
from pipeline.reports.wording.pieces import Figure, Grid
from pipeline.reports.wording.view import View, with_limits


def build(view: View) -> Context | LeftOut:
    _, row, mark = view.language.gettext, view.exponential, view.constant_mark
    title = _("Constant failure rate")
    if row["status"] != "ok":
        return LeftOut(title, view.status(row))
    if why := withheld(view, "mtbf_bound"):
        return LeftOut(title, why)
    findings = []
    if view.model["exposure"] is not None:
        findings.append(
            _(
                "Failures: {failures}. Time in service of all units together: {exposure}.",
                failures=view.language.count(view.model["failures"]),
                exposure=view.exposure,
            )
        )
    if (p := row["lr_p_value"]) is not None:
        shown = view.p_stated(p)
        findings.append(
            _(
                "The test against Weibull rejects a constant rate ({p}), "
                "so these are averages over the ages seen.",
                p=shown,
            )
            if mark
            else _("The test against Weibull does not reject a constant rate ({p}).", p=shown)
        )
    figures = {
        view.rate_unit: view.figure(row, "rate", view.rate, mark),
        _("Annual failure rate"): _annual_failure_rate(view),
        _("MTBF"): view.figure(row, "mtbf", view.age, mark),
        f"{_('Lower bound on the MTBF')} ({view.bound_level})": Figure(
            view.age(row["mtbf_bound"], "down"), marks=mark
        )
        if row["mtbf_bound"]
        else Figure(),
    }
    rows = [(name, figure) for name, figure in figures.items() if figure != Figure()]
    notes = view.notes(row)
    if not view.model["failures"]:
        notes.append(
            _(
                "“At least” and “at most” are ends of two-sided {level} limits, so each holds with {end} "
                "confidence. The lower bound on the MTBF holds with {bound}.",
                level=view.level,
                end=view.language.level((1 + view.model["interval_level"]) / 2),
                bound=view.bound_level,
            )
        )
    table = Grid(("", _("Estimate ({level} limits)", level=view.level)), rows)
    return section(title, findings, table, notes)


def _annual_failure_rate(view: View) -> Figure:
    value, lower, upper = with_limits(view.exponential, "annual_failure_rate")
    if not view.model["failures"]:
        if upper is not None and upper > 1 - LEAST_TELLING:
            return view.too_early
        value = lower = None
    marks = view.far_mark(view.model["year"]) + view.constant_mark
    return view.estimate(value, lower, upper, view.fitted_share, marks)
