"""Compute availability from mean times, and from a Markov model of modules in series."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import expm

from pipeline.stats.estimate import Floats, check_amounts


@dataclass(frozen=True)
class View:
    """A rule for which parts of the time from failure to return count as working, and which as lost."""

    up: tuple[str, ...]
    down: tuple[str, ...]

    def times(self, time_to_service: float, parts: Mapping[str, float]) -> tuple[float, float]:
        """Return the mean time up and the mean time down, per failure."""
        up = time_to_failure(time_to_service, parts) + sum(parts[part] for part in self.up)
        return up, sum(parts[part] for part in self.down)

    def availability(self, time_to_service: float, parts: Mapping[str, float]) -> float:
        up, down = self.times(time_to_service, parts)
        return up / (up + down)


VIEWS = {
    "standard": View(("pickup",), ("hidden", "known", "waiting", "repair")),
    "user": View((), ("hidden", "known", "waiting", "repair", "pickup")),
    "service_centre": View(("pickup",), ("waiting", "repair")),
    "stay": View((), ("stay",)),
}


def time_to_failure(time_to_service: float, parts: Mapping[str, float]) -> float:
    """Return T₀: a unit reaches the centre only after its failure has lain hidden, and then known."""
    return max(0.0, time_to_service - parts.get("hidden", 0) - parts.get("known", 0))


def steady_state(rates: ArrayLike, repair_times: ArrayLike) -> Floats:
    """Return P₀ = 1 / (1 + Σ ωᵢ/μᵢ) of working, then Pᵢ = P₀ ωᵢ/μᵢ of module i being in repair."""
    omega, time = _checked(rates, repair_times)
    weights = np.append(1, omega * time)
    return np.asarray(weights / weights.sum())


def state_probabilities(rates: ArrayLike, repair_times: ArrayLike, step: float, steps: int) -> Floats:
    """Return P(0) exp(Qt) by [time, state], at t = 0, step, … steps × step, for a unit that works at 0."""
    omega, time = _checked(rates, repair_times)
    generator = np.diag(np.append(-omega.sum(), -1 / time))
    generator[0, 1:], generator[1:, 0] = omega, 1 / time
    transition = expm(generator * step)
    states = [np.eye(omega.size + 1)[0]]
    for _ in range(steps):
        states.append(states[-1] @ transition)
    return np.asarray(np.clip(states, 0, 1))


def _checked(rates: ArrayLike, repair_times: ArrayLike) -> tuple[Floats, Floats]:
    omega, time = np.broadcast_arrays(
        np.atleast_1d(np.asarray(rates, float)), np.asarray(repair_times, float)
    )
    check_amounts(rate=omega, repair_time=time)
    if not time.all():
        raise ValueError("every repair time must be more than 0")
    return omega, time
