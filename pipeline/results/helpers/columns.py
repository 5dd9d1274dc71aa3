"""Columns that several result tables share, and the values that fill them."""

from collections.abc import Callable

from pipeline.common.remarks import Remark
from pipeline.results.helpers.method import Rows
from pipeline.results.helpers.model import Model
from pipeline.stats.estimate import Limits
from pipeline.store.tables import Column, count, number, probability, text

NOTE = text("note", "What to bear in mind, and why single figures are NULL; NULL if there is nothing to say.")
FAILURE_AGE = (
    number("age", "An age at which units failed, in the model's unit."),
    count("at_risk", "Units watched and working just before that age."),
    count("failures", "Units that failed at that age."),
)


def with_limits(kind: Callable[[str, str], Column], name: str, about: str) -> tuple[Column, ...]:
    return (
        kind(name, about),
        kind(f"{name}_lower", f"The lower limit of `{name}`, two-sided at `interval_level`."),
        kind(f"{name}_upper", f"The upper limit of `{name}`, two-sided at `interval_level`."),
    )


KEY_RELIABILITIES = (
    *with_limits(probability, "warranty_reliability", "The probability of no failure within the warranty."),
    *with_limits(probability, "rated_life_reliability", "The probability of no failure over the rated life."),
)


def limited(name: str, value: float | None, limits: Limits) -> Rows:
    """The values for the columns of `with_limits`."""
    return {name: value, f"{name}_lower": limits.lower, f"{name}_upper": limits.upper}


def key_reliabilities(
    model: Model, reliability: Callable[[float], float | None], limits: Callable[[float], Limits]
) -> Rows:
    """The values for `KEY_RELIABILITIES`."""
    row: Rows = {}
    for name, age in model.key_ages.items():
        row |= limited(f"{name}_reliability", reliability(age), limits(age))
    return row


def note(*remarks: Remark | None) -> Remark | None:
    """Join the remarks that apply into one note."""
    given = [remark for remark in remarks if remark]
    return Remark.of(" ".join(given), (each for remark in given for each in remark.sentences)) or None


def rough_fit_note(enough: int) -> Remark:
    return Remark(
        "rough_fit", "With fewer than {count} failures the fit and its limits are rough.", count=enough
    )


def unknown_ages_note(model: Model) -> Remark | None:
    unit = model.life_unit
    if not model.key_ages:
        return Remark(
            "ages_unknown", "The length of the warranty or the rated life in {unit} is not known.", unit=unit
        )
    if model.warranty_age is None:
        return Remark("warranty_unknown", "The length of the warranty in {unit} is not known.", unit=unit)
    if model.rated_life is None:
        return Remark("life_unknown", "The length of the rated life in {unit} is not known.", unit=unit)
    return None
