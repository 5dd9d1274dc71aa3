"""Compute the law of a cascade's states. A state is a number whose bit i says that subsystem i has failed.

In a period each sound subsystem j fails by itself with probability 1 − p_j. Each new failure i then has
one chance q_ij to bring down each sound neighbour, and so on. Nothing is repaired.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from pipeline.common.spelling import model_key
from pipeline.config.load import dotted
from pipeline.design.cascade.table import MOST_EXACT, MOST_STEPS, Cascade
from pipeline.design.problems import DesignError, Problem, refusal, suggestion
from pipeline.design.simulation import Estimate, mean_of, share_of
from pipeline.design.values import MILLION_HOURS
from pipeline.stats.estimate import Counts, Floats

Method = Literal["exact", "monte_carlo"]

_MOST_STATES_LISTED = 2**MOST_EXACT
_RUNS_A_BATCH = 20_000


@dataclass(frozen=True)
class FinalState:
    failed: tuple[str, ...]
    probability: Estimate
    success: float


@dataclass(frozen=True)
class TaskSuccess:
    method: Method
    success: tuple[Estimate, ...]
    """The chance that the task is done, Σ P(state) P(done | state), at the end of each period."""
    sound: tuple[Estimate, ...]
    """The chance that nothing has failed, at the end of each period."""
    states: tuple[FinalState, ...]
    """The states after the last period, the likeliest first; at most 1,024."""


def task_success(
    cascade: Cascade, modules: Mapping[str, float] | None = None, method: Method | None = None
) -> TaskSuccess:
    """Solve the cascade: exactly up to ten subsystems and by simulation above, unless `method` is given."""
    names = list(cascade.subsystems)
    sound = _reliabilities(cascade, modules or {})
    spared = np.ones((len(names), len(names)))
    for link in cascade.links:
        spared[names.index(link.failed), names.index(link.loads)] = 1 - link.chance
    if method == "monte_carlo" or (method is None and len(names) > MOST_EXACT):
        return _simulated(cascade, sound, spared)
    if len(names) > MOST_EXACT:
        raise refusal("cascade.subsystems", f"the exact method takes at most {MOST_EXACT}. Use Monte Carlo.")
    return _exact(cascade, _transitions(sound, spared))


def _reliabilities(cascade: Cascade, modules: Mapping[str, float]) -> Floats:
    rates = {model_key(name): rate for name, rate in modules.items()}
    reliabilities, problems = [], []
    for name, subsystem in cascade.subsystems.items():
        rate = rates.get(model_key(name)) if subsystem.rate is None else subsystem.rate
        if subsystem.reliability is not None:
            reliabilities.append(subsystem.reliability)
        elif rate is not None and cascade.period_hours:
            reliabilities.append(math.exp(-rate * cascade.period_hours / MILLION_HOURS))
        else:
            fix = f"Give it a reliability or a rate, or a module's name. {suggestion(name, modules)}"
            problems.append(
                Problem(dotted(("cascade", "subsystems", name)), f"is no predicted module. {fix}")
            )
    if problems:
        raise DesignError(problems)
    return np.array(reliabilities, dtype=float)


def _transitions(sound: Floats, spared: Floats) -> Floats:
    """Return the transition matrix T[S, S ∪ N] = C(N) H(N, the rest), for a set N of new failures.

    H(N, M) = Π_{j∈M} p_j Π_{i∈N} (1 − q_ij) is the chance that all of M hold out against N.
    C(N) = 1 − Σ_{G⊊N} C(G) H(G, N − G) is the chance that all of N fail without help from outside.
    """
    holds = sound[None, :]
    for row in spared:
        holds = np.vstack([holds, holds * row])
    all_hold = np.ones((len(holds), 1))
    for column in holds.T:
        all_hold = np.hstack([all_hold, all_hold * column[:, None]])
    states = np.arange(len(holds))
    all_fail, transitions = np.zeros(len(states)), np.zeros((len(states), len(states)))
    for new in states:
        within = states[:new][states[:new] & ~new == 0]
        rest = 1 - all_fail[within] @ all_hold[within, new ^ within]
        # Below this, the difference is rounding error and would list impossible states.
        all_fail[new] = rest if rest > 1e-15 else 0
        old = states[states & new == 0]
        transitions[old, old | new] = all_fail[new] * all_hold[new, states[-1] ^ (old | new)]
    return transitions


def _exact(cascade: Cascade, transitions: Floats) -> TaskSuccess:
    states = np.arange(len(transitions))
    law, done = np.zeros(len(states)), _success(cascade, states)
    for start in cascade.start:
        law[_state(cascade, start.failed)] = start.probability
    success, sound = [], []
    for _ in range(cascade.periods):
        law = law @ transitions
        success.append(Estimate(min(float(law @ done), 1.0), 0.0))
        sound.append(Estimate(float(law[0]), 0.0))
    likeliest = np.argsort(-law, kind="stable")[: np.count_nonzero(law)]
    final = _final(cascade, likeliest, [Estimate(float(law[state]), 0.0) for state in likeliest])
    return TaskSuccess("exact", tuple(success), tuple(sound), final)


def _simulated(cascade: Cascade, sound: Floats, spared: Floats) -> TaskSuccess:
    if cascade.runs > (most := MOST_STEPS // (cascade.periods * len(sound))):
        raise refusal("cascade.runs", f"too many for these subsystems and periods. Set it to {most} or less.")
    random = np.random.default_rng(cascade.seed)
    starts = [_state(cascade, start.failed) for start in cascade.start]
    states = random.choice(starts, cascade.runs, p=[start.probability for start in cascade.start])
    log_spared = np.log(np.maximum(spared, 1e-300))
    success, all_sound = [], []
    for _ in range(cascade.periods):
        for first in range(0, cascade.runs, _RUNS_A_BATCH):
            batch = slice(first, first + _RUNS_A_BATCH)
            states[batch] = _period(states[batch], sound, log_spared, random)
        success.append(mean_of(_success(cascade, states)))
        all_sound.append(share_of(int((states == 0).sum()), cascade.runs))
    seen, counts = np.unique(states, return_counts=True)
    likeliest = np.argsort(-counts, kind="stable")[:_MOST_STATES_LISTED]
    final = _final(
        cascade, seen[likeliest], [share_of(int(count), cascade.runs) for count in counts[likeliest]]
    )
    return TaskSuccess("monte_carlo", tuple(success), tuple(all_sound), final)


def _period(states: Counts, sound: Floats, log_spared: Floats, random: np.random.Generator) -> Counts:
    bits = 1 << np.arange(len(sound))
    failed = states[:, None] & bits != 0
    runs, holds = np.arange(len(states)), sound
    while runs.size:
        new = ~failed[runs] & (random.random((runs.size, len(sound))) >= holds)
        failed[runs] |= new
        spreading = new.any(axis=1)
        runs, holds = runs[spreading], np.exp(new[spreading] @ log_spared)
    return np.asarray(failed @ bits, dtype=np.int64)


def _state(cascade: Cascade, failed: Iterable[str]) -> int:
    return sum(1 << bit for bit, name in enumerate(cascade.subsystems) if name in failed)


def _success(cascade: Cascade, states: Counts) -> Floats:
    """Return P(done | state): as listed, or `success` times each failed subsystem's `success_if_failed`."""
    distinct, places = np.unique(states, return_inverse=True)
    done = np.full(len(distinct), cascade.success, dtype=float)
    for bit, subsystem in enumerate(cascade.subsystems.values()):
        done[distinct >> bit & 1 == 1] *= subsystem.success_if_failed
    for listed in cascade.success_in:
        done[distinct == _state(cascade, listed.failed)] = listed.probability
    return done[places]


def _final(cascade: Cascade, states: Counts, probabilities: list[Estimate]) -> tuple[FinalState, ...]:
    return tuple(
        FinalState(
            tuple(name for bit, name in enumerate(cascade.subsystems) if state >> bit & 1), chance, done
        )
        for state, chance, done in zip(states, probabilities, _success(cascade, states).tolist(), strict=True)
    )
