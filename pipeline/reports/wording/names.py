"""The names of modules as they are printed."""

from pipeline.reports.wording.view import View


def module_name(view: View, module: str) -> str:
    """Only the built-in names are translated."""
    _ = view.language.gettext
    return {
        "pump": _("pump"),
        "cuff": _("cuff"),
        "bladder": _("bladder"),
        "gauge": _("gauge"),
        "board": _("board"),
        "display": _("display"),
        "cable": _("cable"),
        "valve": _("valve"),
        "sensor": _("sensor"),
        "battery": _("battery"),
        "other": _("other"),
    }.get(module, module)


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"
