"""The commonest reasons for leaving a section out. Sections that share a reason share a line."""

from pipeline.reports.wording.view import View


def lacking(view: View, *, dates: bool = False, sales: bool = False, failures: bool = False) -> str:
    """What to supply, of the things named; empty if the model has them."""
    _, model = view.language.gettext, view.model
    if (dates or sales) and not view.is_dated:
        return _("A life file has no dates; supply service records and sales.")
    if sales and model["population"] == "service_log":
        return _("A service log does not show the units in use; put this model's sales in inbox/sales.")
    if failures and not model["failures"]:
        return _("No unit has failed yet.")
    return ""
