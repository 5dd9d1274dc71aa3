"""Measure every speed target for `make bench`, as a Markdown table. Name parts to run only those."""

import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks import analysis, design, method_study, ndg, nights, read_csv, weibull_peers
from benchmarks.nights import Row

PEERS = Path(".venv-peers/bin/python")


def _weibull() -> Iterator[Row]:
    ours, *peers = weibull_peers.compare(PEERS)
    measured = f"{ours.seconds * 1000:.2f} ms, {peers[0].ratio:.0f}× the fastest peer"
    yield "Weibull ML with standard errors, 5,000 units", measured, "100×", peers[0].ratio >= 100
    for peer in peers:
        yield f"The same by {peer.name}", f"{peer.seconds * 1000:.0f} ms", "", True


def _within(limit: float, *timings: tuple[str, float]) -> Iterator[Row]:
    for work, seconds in timings:
        yield work, f"{seconds:.2f} s", f"{limit:g} s", seconds < limit


def _small() -> Iterator[Row]:
    yield from _within(3, ("The NDG for 200 models × 120 months", ndg.ndg_seconds()))
    yield from _within(10, *method_study.timings())
    yield from _within(2, *design.timings())
    yield from _within(0.5, ("`fieldlife --help`", min(nights.command("--help").seconds for _ in range(5))))


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        parts: dict[str, Callable[[], Iterator[Row]]] = {
            "nights": lambda: nights.nights(folder),
            "tenfold": lambda: nights.tenfold(folder),
            "reports": lambda: nights.reports(folder),
            "analysis": lambda: _within(10, *analysis.timings(folder)),
            "reader": lambda: _within(5, *read_csv.timings()),
            "weibull": _weibull,
            "small": _small,
        }
        if unknown := set(sys.argv[1:]) - parts.keys():
            sys.exit(f"No part is called {min(unknown)}. The parts are {', '.join(parts)}.")
        print("| Work | Measured | Target | |\n|---|---|---|---|")
        for part in sys.argv[1:] or parts:
            for work, measured, target, is_met in parts[part]():
                print(f"| {work} | {measured} | {target} | {'' if is_met else '**missed**'} |", flush=True)


if __name__ == "__main__":
    main()
