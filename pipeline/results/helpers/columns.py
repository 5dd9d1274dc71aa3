"""Declare and fill the columns that several result tables share."""

from collections.abc import Callable

from pipeline.results.helpers.method import Rows
from pipeline.results.helpers.model import Model
from pipeline.stats.estimate import Limits
from pipeline.store.tables import Column, count, number, probability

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
    """Return the values for the columns of `with_limits`."""
    return {name: value, f"{name}_lower": limits.lower, f"{name}_upper": limits.upper}


def key_reliabilities(
    model: Model, reliability: Callable[[float], float | None], limits: Callable[[float], Limits]
) -> Rows:
    """Return the values for `KEY_RELIABILITIES`, leaving out spans of age that nobody watched."""
    row: Rows = {}
    for name, age in model.watched_ages.items():
        row |= limited(f"{name}_reliability", reliability(age), limits(age))
    return row
