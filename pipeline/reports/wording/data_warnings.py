"""Words the warnings that concern one model. The warehouse's own messages may name other models."""

from pipeline.reports.data.facts import Row
from pipeline.reports.wording.view import View

_MOST_OF_A_KIND = 2
_GRAVEST = ("lone_record", "early_sales", "unmatched", "reject_share", "silent_centre")


def data_warnings(view: View) -> list[str]:
    """The gravest first."""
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
        "file": row["file"],
        "centre": row["centre"],
        "day": row["day"] and language.date(row["day"]),
        "month": row["day"] and language.month(row["day"]),
        "found": language.count(row["found"] or 0),
        "total": language.count(row["total"] or 0),
    }
    match row["kind"]:
        case "reject_share":
            return _("{file}: {found} of {total} rows were rejected, so failures may be missing.", **values)
        case "reading":
            return _("{file} was read with a warning, which “fieldlife check” shows.", **values)
        case "silent_centre" if row["day"] >= view.model["cut_off"]:
            return _("No service record has come since {day}, so the results end on that day.", **values)
        case "silent_centre" if row["centre"]:
            return _(
                "The centre “{centre}” has sent no record since {day}, so failures may be missing.", **values
            )
        case "silent_centre":
            return _("The service log has no record since {day}, so failures may be missing.", **values)
        case "lone_record":
            return _(
                "A lone visit on {day} sets the cut-off. If its date is mistyped, reliability is overstated.",
                **values,
            )
        case "common_date":
            return _(
                "{found} of {total} units went into service on {day}. If that is a default date, "
                "their ages are wrong.",
                **values,
            )
        case "unmatched":
            return _(
                "{found} of {total} serviced units match no sale. If sales are missing, "
                "reliability is understated.",
                **values,
            )
        case "oversold":
            return _(
                "More serviced units went into service in {month} ({found}) than were sold ({total}).",
                **values,
            )
        case "early_sales":
            return _(
                "{found} of {total} units were sold before the first service record, of {day}. "
                "If earlier failures went unlogged, reliability is overstated.",
                **values,
            )
        case "revised_sales":
            return _("A later file replaced quantities sold with different ones (dates: {found}).", **values)
        case "overlapping_sales":
            return _(
                "Sales from overlapping files were added up, and may count twice (months: {found}).", **values
            )
        case "lost_zeros":
            return _(
                "Serials that differ only in leading zeros count as different units (cases: {found}).",
                **values,
            )
        case "alias":
            return _("Records under a similar name may be of the same model. They are counted apart.")
    return _("The records raise a warning of the kind “{kind}”; see clean.warnings.", kind=row["kind"])
