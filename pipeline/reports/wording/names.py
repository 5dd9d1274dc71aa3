"""Print the names of a device's modules."""

from collections.abc import Iterable

from pipeline.reports.wording.view import View


def module_name(view: View, module: str) -> str:
    """Translate a built-in module's name, and leave any other as it was written."""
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


def notes_by_name(remarks: Iterable[tuple[str, str]]) -> list[str]:
    """Give each remark of the (name, remark) pairs once, after all the names that it concerns."""
    names: dict[str, list[str]] = {}
    for name, remark in remarks:
        names.setdefault(remark, []).append(name)
    return [f"{', '.join(own)}: {remark[0].lower()}{remark[1:]}" for remark, own in names.items()]


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"
