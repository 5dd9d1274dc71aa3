"""Parse serials and tickets."""

import re
import unicodedata
from collections.abc import Iterable

import polars as pl

from pipeline.common.spelling import CYRILLIC_LETTERS, LOOK_ALIKES, tidy
from pipeline.common.words import any_of
from pipeline.ingest.context import Context
from pipeline.ingest.values.distinct import Distinct
from pipeline.ingest.vocabulary import bare, is_placeholder, key, keys_of, words

_TO_LATIN = LOOK_ALIKES | dict.fromkeys("‐‑–—−", "-") | {" ": ""}
_SIGN = f"[0-9A-Za-z{CYRILLIC_LETTERS}*/:_-]"
_PLAIN = rf"^(?:{_SIGN}+ |[A-Za-z{CYRILLIC_LETTERS}]+\.|#)?{_SIGN}*[1-9]{_SIGN}*(?: {_SIGN}+)*$"
"""The pattern of an identifier that needs no cleaning, as nearly all are."""
_KEY_SIGN = "(?:X?[0-9A-WYZ/:_-])"
_OWN_KEY = f"^{_KEY_SIGN}*X?[1-9]{_KEY_SIGN}*X?$"
"""The pattern of a plain identifier that is its own key, and has no mask such as XXX."""
_AS_FLOAT = re.compile(r"(\d+)[.,]00?")
_EXPONENT = re.compile(r"(\d)(?:[.,](\d+)[eE]\+?|[eE]\+)(\d{1,3})")
_ONLY_MASK = re.compile(rf"(?i)[0\W_]+|(?:{any_of('cells', 'mask_letters')}|[\W_])+")
_MASKED = r"[*?•…]|\d[#]{2,}|\dX{3,}$|^X{3,}\d"


def read_serials(rows: pl.DataFrame, context: Context) -> pl.DataFrame:
    """Return each row's `serial`, `serial_key`, `is_masked` and `is_wordy`, which means without digits."""
    serials = read_identifiers(rows, "serial", context)
    if placeholders := context.config.words.no_serial:
        is_real = ~pl.col("key").is_in(_odd_keys(placeholders))
        serials = serials.with_columns(pl.when(is_real).then(pl.col("text", "key")))
    others = pl.when(~pl.col("is_own_key"))
    return serials.select(
        serial="text",
        serial_key="key",
        is_masked=others.then("key").str.contains(_MASKED).fill_null(False),
        is_wordy=~others.then("text").str.contains("[0-9]").fill_null(True),
    )


def read_identifiers(rows: pl.DataFrame, field: str, context: Context) -> pl.DataFrame:
    """Return `text` and `key`, both NULL where the cell identifies nothing, and `is_own_key`."""
    column = rows[field]
    is_own_key = column.str.contains(_OWN_KEY).fill_null(True)
    others = pl.select(pl.when(~is_own_key).then(column)).to_series()
    is_plain = others.str.contains(_PLAIN).fill_null(True)
    keys = column if is_own_key.all() else column.zip_with(is_own_key, _keys(others))
    found = pl.DataFrame({"text": column, "key": keys, "is_own_key": is_own_key})
    if not is_plain.all():
        odd = Distinct(pl.select(pl.when(~is_plain).then(column)).to_series())
        restored = [_restore_digits(bare(cell)) for cell in odd.values]
        texts = [None if text is None or _identifies_nothing(text) else text for text in restored]
        found = found.with_columns(
            text=pl.when(is_plain).then("text").otherwise(odd.spread(texts)),
            key=pl.when(is_plain).then("key").otherwise(odd.spread(_odd_keys(texts))),
        )
        context.warn_of(
            odd.spread((text is None for text in restored), pl.Boolean),
            f"the {field} became a number like 1.2E+11 and lost digits, so it is taken as absent. "
            "Export the column as text.",
        )
    return found


def _identifies_nothing(text: str) -> bool:
    if _ONLY_MASK.fullmatch(text) or is_placeholder(text):
        return True
    if any(map(str.isdigit, text)):
        return False
    return key(text) in keys_of("cells", "no_identifier") or (
        " " in text and words(text)[0] in keys_of("cells", "denials")
    )


def _restore_digits(text: str) -> str | None:
    """Undo what a spreadsheet does to a run of digits, or return None if some are lost."""
    if found := _AS_FLOAT.fullmatch(text):
        return found[1]
    if found := _EXPONENT.fullmatch(text):
        digits = found[1] + (found[2] or "")
        return digits if len(digits) == int(found[3]) + 1 <= 15 and not digits.endswith("0") else None
    return text


def _keys(texts: pl.Series) -> pl.Series:
    keys = texts.str.to_uppercase()
    return keys.str.replace_many(_TO_LATIN) if keys.str.contains("[^!-~]").any() else keys


def _odd_keys(texts: Iterable[str | None]) -> list[str | None]:
    plain = [text and tidy(unicodedata.normalize("NFKC", text)) for text in texts]
    return _keys(pl.Series(plain, dtype=pl.String)).to_list()
