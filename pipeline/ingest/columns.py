"""The columns of the two frames that a file is read into."""

import polars as pl

from pipeline.common.parts import PART_FIELDS
from pipeline.config.reading import FIELDS, HOUR_FIELDS, Kind
from pipeline.store.tables import LINE, SHEET, Column, count, day, flag, number, text

_EXTRA = text("extra", "The filled cells of unmapped columns, as a JSON object by heading; NULL if none.")

TEXT_COLUMNS: dict[Kind, tuple[Column, ...]] = {
    kind: (
        SHEET,
        LINE,
        *(
            text(field, f"The `{field}` cell as it came; NULL if there is no such column.")
            for field in fields
        ),
        _EXTRA,
    )
    for kind, fields in FIELDS.items()
}

_EVERY_ROW = (
    SHEET,
    LINE,
    text("spelling", "The model as the row spells it, with single spaces; NULL if the row names none."),
    text("problem", "Why the row is rejected, and how to mend it; NULL if it is sound."),
)
_SERIAL = (
    text("serial", "The serial number as text; NULL if it is absent, a placeholder or has lost digits."),
    text("serial_key", "The serial for joins: upper case, no spaces, look-alike Cyrillic letters as Latin."),
)
_REGION = text("region", "Where the unit is used.")

TYPED_COLUMNS: dict[Kind, tuple[Column, ...]] = {
    "service": (
        *_EVERY_ROW,
        *_SERIAL,
        flag("is_masked", "Part of the serial is hidden, as in `241301***`."),
        day("received", "The day the unit came in."),
        day("returned", "The day it went back; NULL if the order is open or the date can't be right."),
        day("in_service", "The day it went into service, by this row."),
        text("in_service_problem", "Why `in_service` is NULL. A sales row may still supply the date."),
        text("status", "The status as written."),
        flag("is_failure", "The status is a failure, and its cause is the device's fault."),
        flag("is_external", "The status is a failure, but its cause is not the device's fault."),
        text("product", "The product line or brand."),
        text("comment", "The technician's comment."),
        text("ticket", "The centre's number for the order."),
        text("module", "The part that failed."),
        text("cause", "The cause as written."),
        _REGION,
        *(number(field, "That part of the time from failure to return.") for field in HOUR_FIELDS),
    ),
    "sales": (
        *_EVERY_ROW,
        *_SERIAL,
        day("in_service", "The day the units went into service; the 15th for a bare month."),
        flag("is_month", "The row gives a month, not a day."),
        count("quantity", "Units sold; 1 for a row by serial."),
        day("retired", "The day they were taken out of service."),
        text("lot", "The production lot."),
        _REGION,
    ),
    "life": (
        *_EVERY_ROW,
        number("entry", "The age at which observation began, in the file's unit."),
        number("survived", "The last age at which the units were seen working, in the file's unit."),
        number("age", "The age at suspension, or by which they had failed, in the file's unit."),
        flag("failed", "True for a failure, false for a suspension."),
        count("units", "How many units the row stands for."),
        count("survivors", "Further units, still working at `age`, that a test's last inspection implies."),
        flag("is_inspected", "The row comes from a table of intervals or of inspections."),
        text("mode", "The failure mode."),
        number("celsius", "The temperature of an accelerated test."),
        number("volts", "The voltage of an accelerated test."),
    ),
    "design": (
        *_EVERY_ROW,
        text("reference", "The part's designator or name; NULL in a simulator's table."),
        text("members", "The parts that the reference stands for, a line each."),
        *(
            (text if part.kind == "text" else number)(name, part.meaning)
            for name, part in PART_FIELDS.items()
        ),
        text("figures", "A simulator's run, as a JSON object by heading."),
    ),
}


def conform(frame: pl.DataFrame, columns: tuple[Column, ...]) -> pl.DataFrame:
    """Exactly these columns, in their order and with their types."""
    return frame.select(pl.col(column.name).cast(column.polars_type) for column in columns)
