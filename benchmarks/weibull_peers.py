"""Time the Weibull fit with standard errors against lifelines, reliability, SurPyval and SciPy.

The peers run in an environment of their own, with the packages of benchmarks/peers.txt.
"""

import json
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pipeline.stats.estimate import Counts, Flags, Floats, NoEstimate
from pipeline.stats.life_data import LifeData
from pipeline.stats.weibull.fit import fit_weibull

UNITS = 5000
MODELS = 20
DAYS = 3 * 365
TOLERANCE = 0.01
"""The accepted difference: in standard errors for the estimates, and as a share for the standard errors."""

Groups = tuple[Floats, Flags, Counts]


@dataclass(frozen=True)
class Timing:
    name: str
    seconds: float
    """Processor time for one fit: the median over the models."""
    ratio: float
    """The ratio of that time to ours."""
    agreeing: int
    """Models whose fit is within `TOLERANCE` of ours."""
    difference: float
    """The greatest difference from our fit, in the measure of `TOLERANCE`."""


def grouped_model(random: np.random.Generator, shape: float) -> Groups:
    """Simulate units sold daily over three years, of which about a tenth have failed. Ages are whole days."""
    watched = random.integers(1, DAYS + 1, UNITS)
    life = np.ceil(DAYS / 2 * (random.exponential(size=UNITS) / 0.1) ** (1 / shape))
    (age, failed), count = np.unique([np.minimum(life, watched), life <= watched], axis=1, return_counts=True)
    return age, failed > 0, count


def our_fit(groups: Groups) -> tuple[float, ...]:
    """Fit from bare arrays, as the peers do, so that validation and sorting are timed too."""
    fit = fit_weibull(LifeData.of(*groups))
    assert not isinstance(fit, NoEstimate)
    return fit.shape, fit.scale, fit.se_shape, fit.se_scale


def our_seconds(groups: Groups, repeats: int = 100) -> float:
    """Time our fit over many repeats, since one is too short for the processor's clock."""
    start = time.process_time()
    for _ in range(repeats):
        our_fit(groups)
    return (time.process_time() - start) / repeats


def compare(peers_python: str | Path) -> list[Timing]:
    """Return our result, then the peers' from the fastest. Raise if one disagrees on most models."""
    random = np.random.default_rng(0)
    models = [grouped_model(random, shape) for shape in np.linspace(0.7, 2.5, MODELS)]
    command = [peers_python, "-I", Path(__file__).with_name("peer_fits.py")]
    answers, our_times = [], []
    # Turn by turn, so that a change in the machine's load falls on all alike.
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdin and process.stdout
        for groups in models:
            print(json.dumps([column.tolist() for column in groups]), file=process.stdin, flush=True)
            if not (answer := process.stdout.readline()):
                raise RuntimeError(
                    f"the peers failed; does {peers_python} have benchmarks/peers.txt installed?"
                )
            answers.append(json.loads(answer))
            our_times.append(our_seconds(groups))
    ours, seconds = np.array([our_fit(groups) for groups in models]), float(np.median(our_times))
    peers = []
    for name in answers[0]:
        fits, times = zip(*(answer[name] for answer in answers), strict=True)
        differences = (np.abs(np.array(fits) - ours) / ours[:, [2, 3, 2, 3]]).max(axis=1)
        if (agreeing := int((differences <= TOLERANCE).sum())) <= MODELS / 2:
            raise ArithmeticError(f"{name} agrees with our fit for only {agreeing} of {MODELS} models")
        own = float(np.median(times))
        peers.append(Timing(name, own, own / seconds, agreeing, float(differences.max())))
    return [Timing("Fieldlife", seconds, 1, MODELS, 0), *sorted(peers, key=lambda peer: peer.seconds)]
