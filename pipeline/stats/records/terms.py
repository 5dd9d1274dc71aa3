"""Name the terms that a model of the records may have, with their parameters and priors."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from scipy.special import logit

from pipeline.stats.records.fleet import Stated
from pipeline.stats.weibull.posterior import PRIOR_SPREAD

RUSH_MONTHS = 2
RETIREMENT = "retirement"
_TERMS = {
    "after_warranty": ("silence",),
    "warranty_rush": ("rush",),
    "shelf_time": ("shelf",),
    "season": ("season",),
    "design_change": ("changes",),
    "mixed_causes": ("by_module", "weak", "spread"),
    "centre_gap": ("late_start",),
    "sales_gap": ("sales_gap",),
    "rate_step": ("step",),
}
"""The terms that allow for each kind of flaw."""
_STATED = 1e-4
"""A prior this narrow fixes its parameter."""


@dataclass(frozen=True)
class Terms:
    """The terms beside one Weibull law. Months count from the fleet's first, and ages are in months."""

    by_module: bool = False
    """Whether each module has a law of its own."""
    weak: tuple[int, ...] = ()
    """The laws that have a weak fraction beside them: 0 for the only one, or else the modules' numbers."""
    spread: bool = False
    """Whether the units' hazards differ by a gamma factor, as under unequal use."""
    silence: tuple[int, ...] = ()
    """The ages after each of which a smaller share of the failures is reported."""
    rush: bool = False
    """Whether some failures are held back until the warranty's last months."""
    shelf: bool = False
    changes: tuple[int, ...] = ()
    """The first months of sale of the later generations."""
    season: bool = False
    late_start: bool = False
    """Whether the log covers this model only from its own first record."""
    hand_over: tuple[str, ...] = ()
    """The kinds of gap in which other centres did the silent ones' work."""
    sales_gap: bool = False
    """Whether so many claims are of units without sales that leaving them out matters."""
    step: int | None = None
    """The month from which claims of all ages come more or less often. The higher level is taken as true."""
    rise: int | None = None
    """The month from which all failures come more often."""

    @property
    def is_mixed(self) -> bool:
        """Tell whether the law is anything but one Weibull law."""
        return bool(self.by_module or self.weak or self.spread)

    def without(self, kinds: Collection[str]) -> Self:
        return self.but(**{name: getattr(Terms, name) for kind in kinds for name in _TERMS.get(kind, ())})

    def but(self, **changes: object) -> Self:
        return replace(self, **changes)  # type: ignore[arg-type]


class Prior(NamedTuple):
    """A normal prior. It keeps a fit finite where the data say little, and is the fit's starting point."""

    centre: float
    spread: float


def priors_of(terms: Terms, stated: Stated, log_hazards: list[float]) -> dict[str, Prior]:
    """Return the parameters by name, most on a log or logit scale, given a guess at each law's hazard."""
    priors = {"coverage": Prior(0, 1)}
    for law, guess in enumerate(log_hazards):
        priors[f"level {law}"] = Prior(guess, 6)
        priors[f"shape {law}"] = Prior(math.log(stated.usual_shape), PRIOR_SPREAD)
        if law in terms.weak:
            priors[f"shape {law}"] = Prior(math.log(2), PRIOR_SPREAD)
            priors[f"weak {law}"] = Prior(min(guess, 0) - 0.7, 2)
            priors[f"weak scale {law}"] = Prior(math.log(6), 1.5)
            priors[f"weak shape {law}"] = Prior(0, PRIOR_SPREAD)
            priors[f"random {law}"] = Prior(guess - 2, 2)
    if terms.spread:
        priors["spread"] = Prior(-1 - log_hazards[0], 1.5)
    for edge in terms.silence:
        reported, fade = Prior(-1, 2.5), Prior(math.log(0.3), 1.5)
        if stated.after_warranty_share is not None:
            reported, fade = Prior(float(logit(stated.after_warranty_share)), _STATED), Prior(-12, _STATED)
        elif stated.usual_share and edge == stated.warranty_months:
            reported = Prior(float(logit(stated.usual_share)), 0.7)
        priors |= {f"reported {edge}": reported, f"fade {edge}": fade}
    if terms.rush:
        priors |= {"held": Prior(-2, 2), "held last": Prior(0.5, 2)}
    if terms.shelf:
        priors["shelf"] = (
            Prior(math.log(stated.shelf_months), _STATED) if stated.shelf_months else Prior(1, 1.5)
        )
        priors["shelf shape"] = Prior(math.log(3), 0.75)
    for month in terms.changes:
        delay, phase = Prior(0, 1), Prior(math.log(0.3), 1.2)
        if stated.design_change is not None:
            delay, phase = Prior(0, _STATED), Prior(-4, _STATED)
        priors |= {f"change {month}": Prior(0, 2), f"delay {month}": delay, f"phase {month}": phase}
    for month in range(12 * terms.season):
        factors = stated.season_factors
        priors[f"season {month}"] = Prior(math.log(factors[month]), _STATED) if factors else Prior(0, 1)
    if terms.step is not None:
        priors["step"] = Prior(0, 2)
    if terms.rise is not None:
        priors["rise"] = Prior(0, 3)
    return priors
