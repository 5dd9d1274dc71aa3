"""Show the alarms, and the tests that were made for them."""

from pipeline.reports.data.facts import Row
from pipeline.reports.sections.common import Context, LeftOut, lacking, may_miss_failures, section
from pipeline.reports.summary import findings
from pipeline.reports.summary.chosen import reason
from pipeline.reports.wording.pieces import Columns, Grid, or_dash
from pipeline.reports.wording.view import View

_MOST_TITLES = 4
_MOST_OF_A_TEST = 8
_TESTS = ("latest_months", "sales_month", "lot", "reliability", "mtbf")


def build(view: View) -> Context | LeftOut:
    _, language = view.language.gettext, view.language
    title, tests = _("Alarms"), view.facts.rows("alarm_tests")
    shown: list[Row] = []
    notes = []
    for test in _TESTS:
        made = view.facts.rows("alarm_tests", status="ok", test=test)
        shown += sorted(made, key=lambda row: (row["months"] or 0, row["p_value"]))[:_MOST_OF_A_TEST]
    if not shown:
        return LeftOut(title, lacking(view, sales=True, failures=True) or _why_skipped(view, tests[0]))
    counts = {row["test"]: row["tests"] for row in shown}
    if cohorts := counts.get("sales_month", 0) + counts.get("lot", 0):
        notes.append(
            _(
                "Sales months and lots tested: {count}. The table has those that stand out most.",
                count=language.count(cohorts),
            )
        )
    # The missing requirement is told once, with the sections that are left out.
    skipped = [row for row in tests if row["status"] != "ok" and (row["kind"] != "target" or row["test"])]
    notes += dict.fromkeys(_("A test was skipped.") + f" {_why_skipped(view, row)}" for row in skipped)
    raised = findings.alarms(view)
    lead = [f"{findings.alarm_title(view, row)}." for row in raised[:_MOST_TITLES]]
    if more := len(raised[_MOST_TITLES:]):
        lead.append(_("More like this: {count}.", count=language.count(more)))
    columns: Columns[Row] = {
        _("Test"): lambda row: _subject(view, row),
        _("Failures"): lambda row: language.count(row["observed"]),
        _("Expected"): lambda row: or_dash(view.expected, row["expected"]),
        "p": lambda row: view.p_value(row["p_value"]),
        _("Threshold"): lambda row: language.number(row["threshold"], 2),
        _("Outcome"): lambda row: "▲ " + _("Alarm") if row["is_raised"] else _("No alarm"),
    }
    return section(title, lead or [_("No test raises an alarm.")], Grid.of(shown, columns), notes)


def _why_skipped(view: View, row: Row) -> str:
    """Give a test's status, unless it claims a clean sheet beside repairs that were not counted."""
    if reason(row) == "no_sold_failures" and may_miss_failures(view):
        return view.language.gettext("No failure is counted.")
    return view.status(row)


def _subject(view: View, row: Row) -> str:
    _, language = view.language.gettext, view.language
    match row["test"]:
        case "latest_months":
            return _("Trend since {day}", day=language.date(view.span_start(row), "medium"))
        case "sales_month":
            return _("Sold in {month}", month=language.month(row["month"]))
        case "lot":
            return _("Lot {lot}", lot=row["subject"])
    return _("Required MTBF") if row["test"] == "mtbf" else _("Required reliability")
