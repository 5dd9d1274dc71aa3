"""Parse the temperature and voltage of an accelerated test, in degrees Celsius and volts."""

import re
from collections.abc import Mapping

import polars as pl

from pipeline.common.units import ZERO_CELSIUS
from pipeline.common.words import word_lists
from pipeline.ingest.context import Context, refusal, shown
from pipeline.ingest.vocabulary import key, keys_of

STRESSES = ("celsius", "volts")

_CONVERSIONS: dict[str, dict[str, tuple[float, float]]] = {
    "celsius": {"kelvin": (1, -ZERO_CELSIUS), "fahrenheit": (5 / 9, -160 / 9)},
    "volts": {"kilovolts": (1000, 0), "millivolts": (0.001, 0)},
}
_LEAST = {"celsius": (-ZERO_CELSIUS, "absolute zero"), "volts": (0, "0")}


def read_stresses(numbers: Mapping[str, pl.DataFrame], model: pl.Series, context: Context) -> pl.DataFrame:
    """Return each row's `celsius`, `volts` and `problem`."""
    values = {}
    problems: list[pl.Series | pl.Expr] = []
    for field in STRESSES:
        conversions = [_conversion(field, heading, context) for heading in context.headings(field)]
        factor, offset = map(context.by_row, zip(*conversions, strict=True))
        # Rounded, so that 368.15 K and 95 °C are one test.
        values[field] = (numbers[field]["value"] * factor + offset).round(9)
        stress, (least, in_words) = pl.col(field), _LEAST[field]
        problems += [
            numbers[field]["problem"],
            pl.when(stress <= least).then(pl.lit(f"{field} must be above {in_words}. Correct it.")),
            pl.when(stress.is_null() & stress.is_not_null().any().over("model")).then(
                pl.lit(f"{field} is empty, but the model's other rows give it. Fill it in on every row.")
            ),
        ]
    return pl.DataFrame(values | {"model": model}).select(*STRESSES, problem=pl.coalesce(*problems))


def _conversion(field: str, heading: str, context: Context) -> tuple[float, float]:
    """Return the factor and the offset for the unit that the heading names."""
    if key(heading) in keys_of("headings", "any_stress") and field not in context.settings.columns:
        raise refusal(
            f"the column {shown(heading)} doesn't say which stress it holds. Head it celsius or volts or, "
            "if the units ran in normal use, ignore it",
            context.setting(f"columns.{field}", "", this_file=True),
        )
    words = {key(word) for word in re.findall(r"[^\W_º]+", heading)}
    for unit, conversion in _CONVERSIONS[field].items():
        if not words.isdisjoint(map(key, word_lists("headings")["stress_units"][unit])):
            return conversion
    return 1, 0
