"""Judge by score tests, without fitting, how much a further term could improve a fit.

Each statistic is about twice the gain in log-likelihood.
"""

import math

import numpy as np

from pipeline.stats.estimate import Flags, Floats
from pipeline.stats.records.fit import Fit

_FEWEST_GROUPS = 8


def scores(fit: Fit, observed: Floats, expected: Floats, basis: Floats) -> tuple[Floats, Floats]:
    """Return the scores and their covariance for effects by [group, effect] on the log of the mean."""
    taken_up = fit.slopes(expected) @ basis
    covariance = (basis.T * expected[0]) @ basis - taken_up.T @ fit.covariance @ taken_up
    return (observed - expected[0]) @ basis, covariance


def each_alone(fit: Fit, margin: tuple[Floats, Floats], basis: Flags) -> Floats:
    """Return each effect's own statistic, which is negative if there are fewer claims than expected."""
    score, covariance = scores(fit, *margin, basis.astype(float))
    return np.asarray(score * np.abs(score) / np.maximum(covariance.diagonal(), 0.1))


def together(fit: Fit, margin: tuple[Floats, Floats], basis: Floats) -> float:
    score, covariance = scores(fit, *margin, basis)
    return float(score @ np.linalg.solve(covariance + 0.1 * np.eye(score.size), score))


def bend(fit: Fit, law: int | None = None) -> float:
    """Test one law, or all together, for a smooth departure by age, with about four degrees of freedom."""
    observed, expected = fit.by_age
    if law is not None and fit.terms.by_module:
        steps = fit.process.law_steps
        observed, expected = (
            fit.process.tally.by_cause(fit.before)[law],
            expected * steps[:, law] / steps.sum(1),
        )
    place = np.sqrt(np.arange(observed.size) / (fit.cells.age.max(initial=0) + 1)).clip(max=1)
    return together(fit, (observed, expected), np.cos(np.pi * np.outer(place, np.arange(1, 6))))


def season(fit: Fit) -> float:
    month_of_year = fit.process.tally.fleet.month_of_year[: fit.by_month[0].size]
    return together(fit, fit.by_month, np.eye(12)[month_of_year])


def repetition(fit: Fit) -> float:
    """Return a normal score of how far each month of the year departs from the fit alike in all years."""
    observed, expected = fit.by_month[0], fit.by_month[1][0]
    residuals = (observed - expected) / np.sqrt(expected + 1)
    products = [residuals[lag:] * residuals[:-lag] for lag in range(12, residuals.size, 12)]
    pairs = np.concatenate([*products, [0.0]])
    return float(pairs.sum() / math.sqrt(pairs @ pairs + 1e-12))


def modules(fit: Fit) -> float:
    """Test whether the modules fail at different ages, by an analysis of variance of the log ages."""
    counts = fit.process.tally.by_cause(fit.before)
    log_ages = np.log(np.arange(counts.shape[1]) + 0.5)
    log_ages -= counts.sum(axis=0) @ log_ages / counts.sum()
    between = ((counts @ log_ages) ** 2 / np.maximum(counts.sum(axis=1), 1)).sum()
    return float(between * counts.sum() / max(counts.sum(axis=0) @ log_ages**2, 1e-9))


def dispersion(margin: tuple[Floats, Floats]) -> float:
    """Return the variance of the groups' counts over Poisson's, as far as it is surely above 1.

    Batches and months differ by more than chance. Differences between neighbours measure that, and are
    hardly moved by a step or a smooth term that the fit lacks.
    """
    is_large = margin[1][0] >= 1
    observed, expected = margin[0][is_large], margin[1][0][is_large]
    if observed.size < _FEWEST_GROUPS:
        return 1.0
    steps = np.diff(observed / expected) ** 2 / (1 / expected[1:] + 1 / expected[:-1])
    steps = np.sort(steps)[:-1]  # The largest may be a design change.
    return max(1.0, float(steps.mean()) - math.sqrt(3 / steps.size))
