"""Fit a set of terms to the cells by Poisson maximum likelihood, with weak priors."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import xlogy

from pipeline.stats.estimate import Counts, Floats
from pipeline.stats.records.cells import Cells
from pipeline.stats.records.process import TINY, Process
from pipeline.stats.records.tally import Tally
from pipeline.stats.records.terms import Terms, priors_of

_NUDGE = 1e-6
_LONGEST_STEP, _MOST_STEPS, _TOLERANCE = 1.5, 80, 0.005


@dataclass(frozen=True, eq=False)
class Fit:
    """A fit to the claims before a month. Its arrays hold the estimate, and then each parameter nudged."""

    process: Process
    before: int
    cells: Cells
    claims: Floats
    """The expected claims by [set, cell]."""
    loglik: float
    """The log-likelihood with the log priors, up to a constant that all terms share."""
    covariance: Floats

    @property
    def terms(self) -> Terms:
        return self.process.terms

    @property
    def values(self) -> dict[str, float]:
        return {name: float(column[0, 0]) for name, column in self.process.values.items()}

    def slopes(self, quantity: Floats) -> Floats:
        """Return the derivatives by [parameter, ...] of a quantity that is given by [set, ...]."""
        return np.asarray((quantity[1:] - quantity[0]) / _NUDGE)

    def log_error(self, quantity: Floats) -> Floats:
        """Return the standard error of a positive quantity's logarithm, by the delta method."""
        slopes = self.slopes(np.log(np.maximum(quantity, 1e-300)))
        return np.asarray(np.sqrt((np.tensordot(self.covariance, slopes, 1) * slopes).sum(axis=0).clip(0)))

    def margin(self, group: Counts, size: int) -> tuple[Floats, Floats]:
        """Add up the observed claims by group, and the expected ones by [set, group]."""
        return np.bincount(group, self.cells.claims, size).astype(float), sums(self.claims, group, size)

    @cached_property
    def by_age(self) -> tuple[Floats, Floats]:
        return self.margin(self.cells.age, self.process.ages.size - 1)

    @cached_property
    def by_cohort(self) -> tuple[Floats, Floats]:
        return self.margin(self.cells.cohort, self.process.tally.fleet.months)

    @cached_property
    def by_month(self) -> tuple[Floats, Floats]:
        return self.margin(self.cells.month, self.process.tally.fleet.months)


def sums(values: Floats, group: Counts, size: int) -> Floats:
    """Add up values by [set, cell] into [set, group]."""
    return np.array([np.bincount(group, row, size) for row in values], dtype=float)


def fit_terms(tally: Tally, terms: Terms, before: int, start: Mapping[str, float] | None = None) -> Fit:
    """Fit by Fisher scoring, from the values in `start` and else from the priors' centres."""
    likelihood = _Likelihood(tally, terms, before)
    priors = priors_of(terms, tally.fleet.stated, likelihood.guesses())
    centre, spread = np.array(list(priors.values())).T
    nudges = _NUDGE * np.eye(centre.size + 1, centre.size, -1)
    counts, seen = likelihood.counts, np.flatnonzero(likelihood.counts)

    def at(point: Floats) -> tuple[Process, Floats, float]:
        process = Process(tally, terms, dict(zip(priors, (point + nudges).T[:, :, None], strict=True)))
        means = likelihood.means(process)
        height = counts[seen] @ np.log(means[0, seen]) - means[0].sum()
        return process, means, float(height - (((point - centre) / spread) ** 2).sum() / 2)

    point = np.array([(start or {}).get(name, prior.centre) for name, prior in priors.items()])
    with np.errstate(over="ignore", invalid="ignore"):
        (process, means, height), stride = at(point), 1.0
        for _ in range(_MOST_STEPS):
            slopes = (means[1:] - means[0]) / _NUDGE
            relative = slopes / means[0]
            score = relative @ (counts - means[0]) - (point - centre) / spread**2
            covariance = np.linalg.inv(relative @ slopes.T + np.diag(spread**-2))
            step = covariance @ score
            if step @ score < _TOLERANCE:
                break
            stride = min(1, 2 * stride, _LONGEST_STEP / np.abs(step).max())
            while not (trial := at(point + stride * step))[2] > height and stride > 1e-4:
                stride /= 3
            if not trial[2] > height:
                break
            point, (process, means, height) = point + stride * step, trial
    cells = likelihood.cells
    return Fit(
        process, before, cells, means[:, : cells.claims.size], height - likelihood.constant, covariance
    )


class _Likelihood:
    """The counts that a fit explains: the cells' claims, their modules by age, and their shelf times.

    The last two are multinomial. As Poisson counts whose means add up to their totals, they weigh the same.
    """

    def __init__(self, tally: Tally, terms: Terms, before: int) -> None:
        self.tally, self.terms, self.cells = tally, terms, tally.cells.before(before)
        self.by_cause = tally.by_cause(before)
        parts, self.constant = [self.cells.claims], 0.0
        if terms.by_module:
            parts.append(self.by_cause.ravel())
            alike = np.outer(self.by_cause.sum(axis=1), self.by_cause.sum(axis=0)) / self.by_cause.sum()
            self.constant = float((xlogy(self.by_cause, alike) - alike).sum())
        known = tally.is_counted & ~np.isnan(tally.waits) & tally.is_shelved
        self.waited = np.bincount(tally.cohort[known], minlength=self.by_cause.shape[1])
        if known.any():
            waits = tally.cohort[known] - tally.fleet.month(tally.fleet.claims.in_service[known])
            parts.append(np.bincount(waits, minlength=self.by_cause.shape[1]).astype(float))
        self.counts = np.concatenate(parts)

    def guesses(self) -> list[float]:
        """Return for each law the log hazard at the typical age that a constant rate would give."""
        by_law = self.tally.by_cause(self.tally.fleet.months).sum(axis=1 if self.terms.by_module else None)
        lives = (self.tally.cells.exposure.sum() + 1) / self.tally.typical_age
        return [math.log((claims + 0.5) / lives) for claims in np.atleast_1d(by_law)]

    def means(self, process: Process) -> Floats:
        parts = [process.claims(self.cells)]
        if self.terms.by_module:
            shares = process.law_steps / process.law_steps.sum(axis=1, keepdims=True)
            parts.append((shares * self.by_cause.sum(axis=0)).reshape(len(shares), -1))
        if self.waited.any():
            shipments, rates = self.tally.shipments, self.waited / np.maximum(process.entering, TINY)
            sold = np.array([np.correlate(rate, shipments, "full")[shipments.size - 1 :] for rate in rates])
            parts.append(sold * process.waits)
        means = np.hstack(parts) if len(parts) > 1 else parts[0]
        means += TINY
        return means
