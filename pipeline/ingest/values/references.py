"""List the parts that a `reference` cell stands for: `R1, R2, R5-R7` is five."""

import re

from pipeline.common.spelling import model_key
from pipeline.ingest.context import shown

_MOST_IN_A_RANGE = 10_000
_DASH = r"(?:[-‐‑–—−~÷…:]|\.{2,})"
_DESIGNATOR = r"[^\W\d]{1,8}\d{1,6}(?:[^\W\d]|[._]\d+)?"
_RANGE = re.compile(rf"([^\W\d]{{1,8}})(\d{{1,6}}){_DASH}([^\W\d]{{0,8}})(\d{{1,6}})")


class BadReference(ValueError):
    """The error for an unusable reference. Its message gives the cause and the fix."""


def references_in(cell: str, quantity: float | None) -> list[str]:
    """Return the designators in a cell. One that lists none, such as `pump motor`, is one name."""
    joined = re.sub(rf"(?<=\d) ?({_DASH}) ?", r"\1", cell)
    names: list[str] = []
    has_prose = False
    for token in filter(None, re.split(r"[,;/&+|\s]+", joined)):
        if found := _RANGE.fullmatch(token):
            names += _range(found, quantity)
        elif re.fullmatch(_DESIGNATOR, token):
            names.append(token)
        else:
            has_prose = True
    if has_prose or not names:
        is_list = (
            len(names) > 1 or len(re.findall(_DESIGNATOR, cell)) > 1 or re.search(r"\d ?[,;/] ?\d", cell)
        )
        if is_list and quantity is None:
            raise BadReference(
                f"reference {shown(cell)} may be several parts. "
                "Write it like R1, R2, R5-R7, or give a quantity."
            )
        return names if len(names) > 1 and len(names) == quantity else [cell]
    if len(names) > 1 and quantity and quantity != len(names):
        raise BadReference(
            f"reference {shown(cell)} lists {len(names):,} parts, but quantity is {quantity:g}. "
            "Correct one of them."
        )
    return names


def _range(found: re.Match[str], quantity: float | None) -> list[str]:
    prefix, first, second_prefix, last = found[1], int(found[2]), found[3], int(found[4])
    is_rising = 0 < last - first < _MOST_IN_A_RANGE
    if not second_prefix and (not is_rising or quantity == 1):
        return [found[0]]
    if not second_prefix and quantity is None:
        raise BadReference(
            f"reference {shown(found[0])} may be one part or a range. "
            f"Write {prefix}{first}-{prefix}{last}, or give a quantity."
        )
    if not is_rising or model_key(second_prefix or prefix) != model_key(prefix):
        raise BadReference(f"reference {shown(found[0])} is no range. Write it like R5-R7.")
    return [f"{prefix}{number}" for number in range(first, last + 1)]
