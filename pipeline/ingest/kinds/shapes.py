"""What a table of each kind must have."""

from collections.abc import Collection
from dataclasses import dataclass

from pipeline.common.parts import PART_FIELDS
from pipeline.config.reading import Kind, ReadSettings


@dataclass(frozen=True)
class Shape:
    needs: tuple[tuple[str, ...], ...]
    """One field of each group must have a column."""
    anchors: tuple[str, ...]
    """Every data row has a digit in the first of these that the table has."""
    numbers: tuple[str, ...] = ()
    dates: tuple[str, ...] = ()
    anchor_start: str = r"\d|\w+ \d+, \d{4}$"
    """How the anchor of a row begins that is surely data."""

    def missing(self, fields: Collection[str], settings: ReadSettings) -> tuple[str, ...]:
        given = {*fields, "status"} if settings.all_failures else set(fields)
        return tuple(group[0] for group in self.needs if given.isdisjoint(group))


SHAPES: dict[Kind, Shape] = {
    "service": Shape(
        needs=(("model",), ("received",), ("status",)),
        anchors=("received",),
        dates=("received", "returned", "in_service"),
    ),
    "sales": Shape(
        needs=(("model",), ("in_service",), ("serial", "quantity")),
        anchors=("in_service",),
        numbers=("quantity",),
        dates=("in_service", "retired"),
    ),
    "life": Shape(
        needs=(("time", "lower"), ("failed", "upper", "found", "cumulative")),
        anchors=("time", "lower"),
        numbers=(
            *("time", "lower", "upper", "entry", "count", "celsius", "volts"),
            *("on_test", "found", "cumulative"),
        ),
    ),
    "design": Shape(
        needs=(("model",), ("reference",), ("family", "rate")),
        anchors=("reference",),
        numbers=tuple(name for name, column in PART_FIELDS.items() if column.kind == "number"),
        anchor_start=r"[^\W\d]{1,3}\d",
    ),
}
