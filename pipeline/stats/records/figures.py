"""Give the figures of what is sold now, as flawless records would show them. The unit of time is a month."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pipeline.stats.estimate import Floats, normal_score
from pipeline.stats.exponential import ExponentialFit
from pipeline.stats.records.fit import Fit, sums
from pipeline.stats.records.model import Estimate, RecordModel
from pipeline.stats.records.process import TINY, Process
from pipeline.stats.verdict import (
    Verdict,
    constant_rate_verdict,
    mtbf_verdict,
    two_sided_level,
    verdict_from_bounds,
    with_mean_life,
)

CORRECTED = "corrected"
_FEWEST_AFTER_SILENCE = 10
_LIVES = np.geomspace(0.1, 1e6, 300)

Limited = tuple[float, float, float]
"""An estimate, and its lower and upper limit."""


@dataclass(frozen=True, eq=False)
class Figures:
    """Without a claim to fit a law to, the rate is taken as constant and has exact limits."""

    model: RecordModel

    @cached_property
    def has_law(self) -> bool:
        return bool(self.model.tally.cells.claims.any())

    @cached_property
    def _is_latest(self) -> Floats:
        return np.asarray(self.model.tally.cells.cohort >= max(self.model.terms.changes, default=0), float)

    @property
    def failures(self) -> int:
        """Return the claims that the figures rest on; all that were logged if the fit could use none."""
        counted = self.model.tally.cells.claims @ self._is_latest
        return int(counted) if self.has_law else self.model.tally.fleet.claims.day.size

    def reliability(self, age: float, level: float) -> Limited:
        if self.has_law:
            value, lower, upper = _numbers(self.model.hazard(np.array([age]), level))
        else:
            value, lower, upper = (age * rate for rate in self.rate(level))
        return math.exp(-value), math.exp(-upper), math.exp(-lower)

    def rate(self, level: float) -> Limited:
        """Estimate the mean failure rate over the time in service so far."""
        if self.has_law:
            return _numbers(self.model.estimate(self._mean_rate, level))
        fit = self._constant_rate
        lower, upper = fit.expected_limits(level)
        return fit.rate, lower / fit.exposure, upper / fit.exposure

    @property
    def _constant_rate(self) -> ExponentialFit:
        """Return the fit to the present generation's time in service, as far as it was watched."""
        fit = self.model.fit
        hazard = fit.process.look_up(fit.process.true_hazard, fit.cells.cohort, fit.cells.age)[0]
        return ExponentialFit(self.failures, float((fit.claims[0] - TINY) / hazard @ self._is_latest))

    def _mean_rate(self, process: Process, before: int | None = None) -> Floats:
        cells = self.model.tally.cells
        exposure = process.in_service(cells) * self._is_latest * (cells.month < (before or np.inf))
        hazard = process.law_steps.sum(axis=1)[:, cells.age]
        return np.asarray((hazard * exposure).sum(axis=1) / exposure.sum(axis=1).clip(1e-9))

    def so_far(self) -> tuple[Floats, Floats]:
        """Return the exposure and the claims of all generations up to each month's end.

        The time in service counts by the share of its failures that would have been logged.
        """
        fit, months = self.model.fit, self.model.tally.fleet.months
        cells, process = fit.cells, fit.process
        exposure = process.in_service(cells)[:1]
        failures = exposure * process.look_up(process.true_hazard, cells.cohort, cells.age)[0]
        time, true = sums(np.vstack([exposure, failures]), cells.month, months).cumsum(axis=1)
        observed, expected = fit.by_month
        logged = np.where(process.covered[0] > 0, expected[0], 0).cumsum()
        return time * np.divide(logged, true, out=np.zeros(months), where=true > 0), observed.cumsum()

    def month_before(self, age: float) -> tuple[float, float] | None:
        """Return the reliability at that age and the rate, from the records up to the end of last month."""
        before = self.model.tally.fleet.months - 1
        if not (self.model.tally.cells.claims * self._is_latest)[self.model.tally.cells.month < before].any():
            return None
        process = self.model.refit(self.model.terms, before).process
        return math.exp(-process.hazards(np.array([age]))[0].sum()), self._mean_rate(process, before)[0]

    @cached_property
    def _one_law(self) -> Fit:
        return self.model.without(["mixed_causes"] * self.model.terms.is_mixed).fit

    def shape(self, level: float) -> Limited:
        """Estimate the shape of one Weibull law for all causes."""
        shapes = np.exp(self._one_law.process.values["shape 0"][:, 0])
        reach = math.exp(normal_score(level) * self._one_law.log_error(shapes))
        return shapes[0], shapes[0] / reach, shapes[0] * reach

    def rate_trend(self, level: float) -> int:
        """Return 1 if the rate rises with age, -1 if it falls, and 0 if it may be constant."""
        if self.model.terms.is_mixed:
            steps = self.model.fit.process.law_steps[0].sum(axis=0)[: max(1, int(self.ages_watched[1]))]
            return 1 if steps[-1] > steps.mean() else -1
        _, lower, upper = self.shape(level)
        return self.has_law * (int(lower > 1) - int(upper < 1))

    @cached_property
    def ages_watched(self) -> tuple[float, float]:
        """Return the least age that was watched, and the greatest of what is sold now, to the month."""
        fit, cells, silence = self.model.fit, self.model.tally.cells, self.model.terms.silence
        is_watched = fit.process.in_service(cells)[0] * fit.process.covered[0, cells.month] > 0.01
        oldest = float(cells.age[is_watched & (self._is_latest > 0)].max(initial=-1) + 1)
        silent = [edge for edge in silence if cells.claims[cells.age >= edge].sum() < _FEWEST_AFTER_SILENCE]
        oldest = min([oldest, *silent])
        return float(cells.age[is_watched].min(initial=oldest)), oldest

    def judge_reliability(self, age: float, required: float, level: float) -> Verdict:
        """Judge the reliability at that age."""
        if not self.has_law:
            return constant_rate_verdict(self._constant_rate, age, required, level)
        value, lower, upper = self.reliability(age, two_sided_level(level))
        return verdict_from_bounds(CORRECTED, required, value, (lower, upper), self.failures, level)

    def judge_mtbf(self, required: float, level: float, *, is_wearing_out: bool) -> Verdict:
        """Judge the MTBF as the reliability that the mean rate gives over one required MTBF."""
        if not self.has_law:
            return mtbf_verdict(self._constant_rate, required, level)
        rates = self.rate(two_sided_level(level))
        value, upper, lower = (math.exp(-rate * required) for rate in rates)
        verdict = verdict_from_bounds(CORRECTED, 1 / math.e, value, (lower, upper), self.failures, level)
        estimate, most, least = (1 / rate if rate else None for rate in rates)
        verdict = replace(verdict, required=required, estimate=estimate, lower_bound=least, upper_bound=most)
        if not is_wearing_out:
            return verdict
        hazards = np.maximum.accumulate(self.model.hazard(_LIVES, two_sided_level(level)).upper)
        return with_mean_life(
            verdict, math.exp(np.interp(0, np.log(hazards + 1e-300), np.log(_LIVES))), CORRECTED
        )


def rival_ratio(model: RecordModel, age: float) -> float:
    """Return by how much a rival explanation, at most, would raise the cumulative hazard at that age."""
    if not model.choice.rivals:
        return 1
    hazards = [fit.process.hazards(np.array([age]))[0].sum() for fit, _ in model.explanations]
    return float(max(hazards) / hazards[0])


def _numbers(estimate: Estimate) -> Limited:
    return estimate.value.item(), estimate.lower.item(), estimate.upper.item()
