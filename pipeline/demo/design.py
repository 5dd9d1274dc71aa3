"""Write the first field model's design files, and make up a circuit simulator's runs for them."""

from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path

import numpy as np

RUN_HEADINGS = ("run", "gain", "offset", "R9.power", "C9.volts")

_RUNS = 500


def write_design(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for source, name in (("parts.csv", "BP A50 parts.csv"), ("system.toml", "BP A50.toml")):
        (folder / name).write_bytes(files("pipeline.demo").joinpath(source).read_bytes())


def run_rows(random: np.random.Generator) -> Iterator[tuple[object, ...]]:
    """Yield simulated runs of the pressure amplifier and the valve's driver."""
    draws = random.normal((101.2, 0, 0.21, 6), (0.8, 0.0012, 0.008, 0.15), (_RUNS, 4))
    yield from ((run, *np.round(row, 5).tolist()) for run, row in enumerate(draws, 1))
