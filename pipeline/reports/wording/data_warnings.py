"""Word the warnings that concern one model. The warehouse's own messages may name other models."""

from pipeline.common.remarks import fill
from pipeline.reports.data.facts import Row
from pipeline.reports.wording.view import View

_MOST_OF_A_KIND = 2
_GRAVEST = ("lone_record", "early_sales", "unmatched", "reject_share", "silent_centre")


def data_warnings(view: View) -> list[str]:
    """Return the model's warnings, the gravest first."""
    language, rows = view.language, view.facts.rows("warnings")
    lines = []
    for kind in dict.fromkeys([*_GRAVEST, *(row["kind"] for row in rows)]):
        worded = list(dict.fromkeys(_warning(view, row) for row in rows if row["kind"] == kind))
        if more := len(worded[_MOST_OF_A_KIND:]):
            worded[_MOST_OF_A_KIND - 1] += " " + language.gettext(
                "More like this: {count}.", count=language.count(more)
            )
        lines += worded[:_MOST_OF_A_KIND]
    return lines


def _warning(view: View, row: Row) -> str:
    _, language = view.language.gettext, view.language
    values = {
        **row,
        "day": row["day"] and language.date(row["day"]),
        "month": row["day"] and language.month(row["day"]),
        "found": language.count(row["found"] or 0),
        "total": language.count(row["total"] or 0),
    }
    messages = {
        "reject_share": _("{file}: {found} of {total} rows were rejected, so failures may be missing."),
        "reading": _("{file} was read with a warning, which “fieldlife check” shows."),
        "lone_record": _(
            "A lone visit on {day} sets the cut-off. If its date is mistyped, reliability is overstated."
        ),
        "common_date": _(
            "{found} of {total} units went into service on {day}. If that is a default date, "
            "their ages are wrong."
        ),
        "unmatched": _(
            "{found} of {total} serviced units match no sale. If sales are missing, "
            "reliability is understated."
        ),
        "oversold": _("More serviced units went into service in {month} ({found}) than were sold ({total})."),
        "early_sales": _(
            "{found} of {total} units were sold before the first service record, of {day}. "
            "If earlier failures went unlogged, reliability is overstated."
        ),
        "revised_sales": _("A later file replaced quantities sold with different ones (dates: {found})."),
        "overlapping_sales": _(
            "Sales from overlapping files were added up, and may count twice (months: {found})."
        ),
        "lost_zeros": _(
            "Serials that differ only in leading zeros count as different units (cases: {found})."
        ),
        "alias": _("Records under a similar name may be of the same model. They are counted apart."),
    }
    other = _("The records raise a warning of the kind “{kind}”; see clean.warnings.")
    message = _silence(view, row) if row["kind"] == "silent_centre" else messages.get(row["kind"], other)
    return fill(message, values)


def _silence(view: View, row: Row) -> str:
    _ = view.language.gettext
    if row["day"] >= view.model["cut_off"]:
        return _("No service record has come since {day}, so the results end on that day.")
    if row["centre"]:
        return _("The centre “{centre}” has sent no record since {day}, so failures may be missing.")
    return _("The service log has no record since {day}, so failures may be missing.")
