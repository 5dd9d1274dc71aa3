"""Give words, numbers and dates in a reader's language."""

import datetime
import math
import re
from collections.abc import Collection, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Decimal
from functools import cache
from io import BytesIO
from typing import Literal

from babel import Locale
from babel.dates import format_date
from babel.lists import format_list
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from babel.numbers import format_decimal
from babel.support import Translations
from babel.units import format_unit

from pipeline.common.bundled import catalogues
from pipeline.common.remarks import Remark, fill
from pipeline.common.units import HOURS, year_in

Rounding = Literal["nearest", "down", "up"]

_MODES = {"nearest": ROUND_HALF_UP, "down": ROUND_FLOOR, "up": ROUND_CEILING}
_LOCALES = {"en": "en_GB"}
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MOST_DECIMALS = 4
_MOST_DIGITS = 9
_NO_BREAK = "\N{NO-BREAK SPACE}"


@cache
def _translations(code: str) -> Translations:
    if not (path := catalogues().get(code)):
        return Translations()
    compiled = BytesIO()
    write_mo(compiled, read_po(BytesIO(path.read_bytes())))
    return Translations(BytesIO(compiled.getvalue()))


class Language:
    """A translator into plain text. Messages name values in braces: `gettext("Page {number}", number=3)`."""

    def __init__(self, code: str) -> None:
        self.code = code
        self._locale = Locale.parse(_LOCALES.get(code, code))
        self._translations = _translations(code)

    def gettext(self, message: str, /, **values: object) -> str:
        return fill(self._translations.gettext(message), values)

    def ngettext(self, singular: str, plural: str, n: int, /, **values: object) -> str:
        """Translate the form that suits the count `n`, for which `{n}` stands."""
        return fill(self._translations.ngettext(singular, plural, n), {"n": self.count(n)} | values)

    def remark(self, text: str, without: Collection[str] = ()) -> list[str]:
        """Translate the sentences of a status or a note, leaving out those with the codes in `without`."""
        if not isinstance(text, Remark):
            return [self.gettext(text)]
        return [
            self.gettext(
                template, **{k: self.count(v) if isinstance(v, int) else v for k, v in values.items()}
            )
            for code, template, values in text.sentences
            if code not in without
        ]

    def count(self, value: int) -> str:
        return self._decimal(Decimal(value))

    def number(self, value: float, digits: int = 3, rounding: Rounding = "nearest") -> str:
        """Format a number to significant digits, with a power of ten if it is very large or very small."""
        rounded = _significant(value, digits, rounding)
        power = rounded.adjusted()
        if not value or -5 < power < _MOST_DIGITS:
            return self._decimal(rounded)
        mantissa = self._decimal(rounded.scaleb(-power))
        return f"{mantissa}{_NO_BREAK}×{_NO_BREAK}10{str(power).translate(_RAISED)}"

    def percent(self, share: float, rounding: Rounding = "nearest") -> str:
        """Format a share with two digits of its distance from 0 or 1. Only certainty is printed as 100%."""
        if share in (0, 1):
            return self.level(share)
        gap = 100 * min(share, 1 - share)
        decimals = min(max(1, 1 - math.floor(math.log10(gap))), _MOST_DECIMALS)
        step = Decimal(1).scaleb(-decimals)
        rounded = (_exact(share) * 100).quantize(step, _MODES[rounding])
        if rounded == 100 or (rounded == 0 and rounding != "down"):
            sign, rounded = (">", 100 - step) if rounded else ("<", step)
            return f"{sign}{self._decimal(rounded)}%"
        return f"{self._decimal(rounded, decimals if rounded else 0)}%"

    def level(self, share: float) -> str:
        """Format a share that someone chose, with just the digits that they gave."""
        return f"{self._decimal(_exact(share) * 100)}%"

    def date(self, day: datetime.date, form: Literal["long", "medium"] = "long") -> str:
        return format_date(day, form, self._locale).replace(" ", _NO_BREAK)

    def month(self, day: datetime.date) -> str:
        """Name a month briefly enough for an axis: in the locale's pattern, without words such as "year"."""
        pattern = self._locale.datetime_skeletons["yMMM"].pattern
        return format_date(day, re.sub(r"\s*'[^']*'\.?", "", pattern), self._locale)

    def month_name(self, number: int) -> str:
        return str(self._locale.months["stand-alone"]["wide"][number])

    def listing(self, items: Sequence[str]) -> str:
        return format_list(items, locale=self._locale)

    def amount(self, value: float, unit: str, rounding: Rounding = "nearest", digits: int = 3) -> str:
        """Format a number with its unit in the right plural. An unknown unit stays as it was written."""
        rounded = min(_significant(value, digits, rounding).normalize(), Decimal(10**_MOST_DIGITS))
        shown = self.number(value, digits, rounding)
        # gettext knows only whole numbers, so a fraction takes the form of 1 or of 2.
        like = 1 if self._locale.plural_form(rounded) == "one" else 2
        n = int(rounded) if rounded == rounded.to_integral() else like
        if year_in(unit):
            words = format_unit(rounded, f"duration-{unit[:-1]}", "long", format="0", locale=self._locale)
            text = re.sub(r"\d+", shown, words)
        elif unit == "cycles":
            text = self.ngettext("{value} cycle", "{value} cycles", n, value=shown)
        elif unit == "miles":
            text = self.ngettext("{value} mile", "{value} miles", n, value=shown)
        else:
            text = f"{shown} {unit}"
        return text.replace(" ", _NO_BREAK, 1)

    def duration(self, value: float, unit: str = HOURS, rounding: Rounding = "nearest") -> str:
        """Format a span in the unit that reads best: years, months, days or hours, if it is time at all."""
        shown, size = readable_unit(value, unit)
        return self.amount(value / size, shown, rounding)

    def _decimal(self, value: Decimal, decimals: int = 0) -> str:
        pattern = "#,##0." + "0" * decimals + "#" * (12 - decimals)
        return format_decimal(value, pattern, self._locale)


def capitalised(text: str) -> str:
    return text[0].upper() + text[1:]


def readable_unit(value: float, unit: str) -> tuple[str, float]:
    """Return the unit in which to show this span, and how many of the given unit make one of it."""
    if year := year_in(unit):
        for name, least in (("years", 2), ("months", 3), ("days", 3), (HOURS, 1)):
            size = year / (year_in(name) or 1)
            if value >= least * size:
                return name, size
    return unit, 1.0


def _exact(value: float) -> Decimal:
    """Convert a float without the binary noise that would round 0.29 down to 0.28."""
    return Decimal(f"{value:.15g}")


def _significant(value: float, digits: int, rounding: Rounding) -> Decimal:
    exact = _exact(value)
    return exact.quantize(Decimal(1).scaleb(exact.adjusted() - digits + 1), _MODES[rounding])
