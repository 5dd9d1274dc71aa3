"""Say what a model's records can't show, and keep a verdict from claiming it."""

from dataclasses import dataclass, replace

from scipy.special import betaincinv

from pipeline.common.remarks import Remark
from pipeline.stats.estimate import NoEstimate, tail
from pipeline.stats.exponential import expected_failure_bound, expected_failure_limits
from pipeline.stats.verdict import NOT_MET, Verdict
from pipeline.stats.weibull.law import FAR_BEYOND

UNWATCHED_SHARE = 0.1
"""A reliability is unknown if more than this share of its span lies before the youngest age watched."""

UNWATCHED = Remark("unwatched", "no unit was watched at the early ages that this covers")
TOO_YOUNG = Remark("too_young", "the units are too young, and wear-out may be yet to come")
LAW_IN_DOUBT = Remark(
    "law_in_doubt", "the failures so far depart from the fitted law, so that law is no proof"
)
UNCOUNTED = Remark("uncounted", "repairs that were not counted could overturn the result")
RIVAL = Remark(
    "rival", "the records may have a flaw that would overturn the result, but it is too early to tell"
)
UNREAD = Remark("unread", "no failure was counted, but records that could not be read may hold some")


def is_unwatched(age: float, youngest: float) -> bool:
    """Tell whether too much of the span from new to that age was never watched to give its reliability."""
    return youngest > UNWATCHED_SHARE * age


@dataclass(frozen=True)
class Evidence:
    """What an estimate rests on."""

    youngest: float
    """The least age at which any unit was watched."""
    oldest: float
    failures: int
    is_in_doubt: bool = False
    """Whether the data put in doubt the law that was used."""
    uncounted: int = 0
    """Repairs that may be this model's failures, and are not among `failures`."""
    units: int | None = None
    """The size of the population, if the uncounted repairs would be of its units."""
    has_unread: bool = False
    """Whether there are records that could not be read, and so may be any model's."""
    rival_ratio: float = 1
    """The factor by which a flaw that is suspected, but not allowed for, would raise the hazard."""
    bound_level: float = 0.9
    interval_level: float = 0.95

    def age_needed(self, age: float) -> float | None:
        """Return the age that units must reach before they speak for `age`; None if they have reached it."""
        return age / FAR_BEYOND if age > FAR_BEYOND * self.oldest else None

    @property
    def could_be_overturned(self) -> bool:
        """Tell whether the uncounted repairs would take the failures past their upper limit.

        That is the Poisson limit, or the Clopper–Pearson one where the population is small enough to matter.
        """
        if not self.uncounted:
            return False
        most = expected_failure_limits(self.failures, self.interval_level)[1]
        if self.units and (working := self.units - self.failures) > 0:
            share = float(betaincinv(self.failures + 1, working, 1 - tail(self.interval_level)))
            most = min(most, self.units * share)
        return self.failures + self.uncounted > most

    @property
    def uncounted_ratio(self) -> float:
        """Return the factor by which the uncounted repairs would raise the hazard's χ² bound."""
        bounds = [
            expected_failure_bound(self.failures + more, self.bound_level) for more in (self.uncounted, 0)
        ]
        return bounds[0] / bounds[1]

    def objection(self, age: float) -> Remark | None:
        """Return why no reliability from new to that age may be quoted, if there is a reason."""
        if is_unwatched(age, self.youngest):
            return UNWATCHED
        if self.could_be_overturned:
            return UNCOUNTED
        return TOO_YOUNG if self.age_needed(age) else None


def guarded(verdict: Verdict, evidence: Evidence, age: float, is_mtbf: bool = False) -> Verdict | NoEstimate:
    """Withhold a `met` that the evidence can't bear, and any verdict on ages that nobody watched.

    `age` is the end of the span that the requirement covers. An MTBF is an average over the ages seen, so it
    needs no unit watched from new. `not met` stands: neither more failures nor wear-out would undo it.
    """
    if not is_mtbf and is_unwatched(age, evidence.youngest):
        return NoEstimate(UNWATCHED)
    if verdict.outcome == NOT_MET:
        return verdict
    age_needed = evidence.age_needed(age)
    reasons = {
        UNCOUNTED: evidence.could_be_overturned or _is_overturned(verdict, evidence.uncounted_ratio, is_mtbf),
        UNREAD: evidence.has_unread and not evidence.failures,
        TOO_YOUNG: age_needed is not None,
        LAW_IN_DOUBT: evidence.is_in_doubt,
        RIVAL: _is_overturned(verdict, evidence.rival_ratio, is_mtbf),
    }
    if reason := next((reason for reason, holds in reasons.items() if holds), None):
        return replace(verdict, withheld=reason, age_needed=age_needed, exposure_needed=None)
    return verdict


def _is_overturned(verdict: Verdict, rise: float, is_mtbf: bool) -> bool:
    """Tell whether the bound passes, but would not if the hazard were that many times as great."""
    if (bound := verdict.lower_bound) is None or bound < verdict.required:
        return False
    return bool((bound / rise if is_mtbf else bound**rise) < verdict.required)
