"""Time whole runs of the real command on a large simulated home, against DuckDB's bare load of its files."""

import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from statistics import median

import duckdb

_ROUNDS = 5

Row = tuple[str, str, str, bool]
"""The work, what was measured, the target, and whether it is met."""


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu: float
    peak_gib: float


def command(*arguments: object, module: str = "pipeline") -> Cost:
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", module, *map(str, arguments)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
    )
    assert process.stderr
    told = process.stderr.read().decode()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(told)
    peak = usage.ru_maxrss / (2**30 if sys.platform == "darwin" else 2**20)
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, peak)


def bare_load(home: Path) -> float:
    """Time DuckDB as it reads the same files as text into a database file."""
    start = time.perf_counter()
    with duckdb.connect(home / "bare.duckdb") as db:
        for name, files in (("sales", "sales/*.csv"), ("visits", "service/*/*.csv")):
            db.execute(
                f"create table {name} as from read_csv(?, all_varchar = true)", [f"{home}/inbox/{files}"]
            )
    seconds = time.perf_counter() - start
    (home / "bare.duckdb").unlink()
    return seconds


def _night(home: Path) -> Cost:
    return command("run", "--no-reports", "--home", home)


@cache
def first_load(home: Path, scale: float) -> Cost:
    command(home, scale, module="benchmarks.big_home")
    return _night(home)


def _round(files: Path, home: Path) -> tuple[float, float, float, float, float]:
    """Measure the bare load, the first load and its memory, a quiet night and a night of new visits."""
    shutil.copytree(files, home)
    os.sync()
    before, first, after = bare_load(home), _night(home), bare_load(home)
    quiet = _night(home)
    (home / "tonight.csv").rename(home / "inbox/service/sofia/tonight.csv")
    busy = _night(home)
    shutil.rmtree(home)
    return (before + after) / 2, first.seconds, first.peak_gib, quiet.seconds, busy.seconds


def nights(folder: Path) -> Iterator[Row]:
    """Yield the medians of several rounds, since a machine's speed wanders."""
    command(folder / "files", 1, module="benchmarks.big_home")
    bares, firsts, peaks, quiets, busies = zip(
        *(_round(folder / "files", folder / "round") for _ in range(_ROUNDS)), strict=True
    )
    bare, first, quiet, busy = map(median, (bares, firsts, quiets, busies))
    ratios = [own / other for own, other in zip(firsts, bares, strict=True)]
    measured = f"{first:.1f} s, {median(ratios):.1f}× bare ({min(ratios):.1f} to {max(ratios):.1f})"
    yield "DuckDB's bare load", f"{bare:.1f} s", "", True
    yield "First load", measured, "16×", median(ratios) <= 16
    yield "Its peak memory", f"{max(peaks):.1f} GiB", "3 GiB", max(peaks) <= 3
    yield "A night with nothing new", f"{quiet:.1f} s, {quiet / bare:.1f}× bare", "4×", quiet <= 4 * bare
    yield "A night with 5,000 new visits", f"{busy:.1f} s, {busy / bare:.1f}× bare", "", True


def tenfold(folder: Path) -> Iterator[Row]:
    large = first_load(folder / "tenfold", 10)
    ratio = large.seconds / first_load(folder / "fleet", 1).seconds
    measured = f"{large.seconds:.0f} s, {ratio:.1f}× the time, in {large.peak_gib:.1f} GiB"
    yield "Ten times the data", measured, "12×", ratio <= 12


def reports(folder: Path) -> Iterator[Row]:
    """Time the reports of 200 models with every section, less the time of a run without reports."""
    home = folder / "reports"
    first_load(home, 0.1)
    settings = (home / "fieldlife.toml").read_text(encoding="utf-8")
    rest, costs = _night(home), []
    for workers in (1, 2):
        shutil.rmtree(home / "reports", ignore_errors=True)
        (home / "fieldlife.toml").write_text(
            f"{settings}[resources]\nworkers = {workers}\n", encoding="utf-8"
        )
        costs.append(command("run", "--home", home))
    one, two = (cost.seconds - rest.seconds for cost in costs)
    measured = f"{two:.0f} s, {one / two:.2f}× as fast as on one"
    yield "200 reports, a portfolio and a workbook on two cores", measured, "1.7×", one / two >= 1.7
    each = (costs[0].cpu - rest.cpu) / 200
    yield "Their CPU time, per report", f"{each:.2f} s", "2.5 s", each <= 2.5
