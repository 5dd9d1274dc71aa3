"""Compare estimation methods on simulated tests (`fieldlife plan study`)."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path

from rich.console import Console
from rich.progress import Progress

from pipeline.cli.plan.answer import Answer, amount, percent
from pipeline.errors import UsageError
from pipeline.stats.lab.simulation import WEIBAYES, Plan
from pipeline.stats.lab.study import LEVEL, PERCENTS, USABLE_FACTOR, Accuracy, Outcome, Study, method_study
from pipeline.stats.weibull.grouped import FEW_FAILURES

_NAME_WIDTH = 18
_WITHIN = [f"{share}%" for share in PERCENTS]


def study(plan: Plan, runs: int, seed: int, chart: Path | None) -> Answer:
    if chart and (chart.suffix.lower() not in (".png", ".svg", ".pdf") or not chart.parent.is_dir()):
        raise UsageError("--chart must name a .png, .svg or .pdf file in a folder that exists.")
    with _progress(runs) as progress:
        found = method_study(plan, runs, seed, progress)
    lines = _lines(found)
    if chart:
        from pipeline.cli.plan.chart import draw

        draw(found, chart)
        lines.append(f"Chart: {chart}")
    return Answer(asdict(found) | {"chart": chart and str(chart)}, lines)


@contextmanager
def _progress(runs: int) -> Iterator[Callable[[int], None]]:
    """Show progress as a bar on a terminal, and elsewhere as a line for each quarter."""
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Fitting", total=runs)

        def report(done: int) -> None:
            if bar.disable and done * 4 // runs > bar.tasks[0].completed * 4 // runs:
                console.out(f"Fitted {done:,} of {runs:,} simulated tests", highlight=False)
            bar.update(task, completed=done)

        yield report


def _lines(found: Study) -> list[str]:
    plan, methods = found.plan, found.methods
    lines = [f"{found.runs:,} simulated tests, with {amount(found.mean_failures)} failures on average."]
    for name, truth in (("shape", plan.shape), ("scale", plan.scale)):
        lines += [
            "",
            _row(f"{name.title()} {amount(truth)}", "mean", "std dev", *_WITHIN, "width", "coverage"),
        ]
        lines += [_accuracy(method, own) for method in methods if (own := getattr(methods[method], name))]
    lines += ["", _row("Both", "usable", "unusable", *_WITHIN)]
    for name, method in methods.items():
        lines.append(_row(name, *map(_share, (method.usable, method.unusable, *method.pair_within.values()))))
    bands = _bands(methods["ml"].by_failures)
    lines += ["", _row("Usable by failures", *bands)]
    tests = [sum(outcome.tests for outcome in methods["ml"].by_failures[band]) for band in bands.values()]
    lines.append(_row("(tests)", *(f"{count:,}" for count in tests)))
    for name, method in methods.items():
        usable = (sum(o.usable * o.tests for o in method.by_failures[band]) for band in bands.values())
        lines.append(_row(name, *(_share(good / count) for good, count in zip(usable, tests, strict=True))))
    return [
        *lines,
        "",
        f"{_WITHIN[0]} to {_WITHIN[-1]}: the tests whose estimate is that near the truth.",
        f"Usable: within a factor of {USABLE_FACTOR}. Only these make the mean, std dev and width.",
        f"Width: median upper / lower {percent(LEVEL)} limit. Coverage: limits that hold the truth.",
        f"{WEIBAYES} is given the shape {amount(plan.weibayes_shape)}.",
        "",
        f"Recommended: {found.recommended or 'none'}. {found.reason}",
    ]


def _bands(outcomes: list[Outcome]) -> dict[str, slice]:
    """Group the outcomes into table columns: one for each small number of failures, and one for the rest."""
    bands = {str(o.failures): slice(i, i + 1) for i, o in enumerate(outcomes) if o.failures <= FEW_FAILURES}
    if rest := outcomes[len(bands) :]:
        bands[f"{rest[0].failures}+"] = slice(len(bands), None)
    return bands


def _accuracy(method: str, own: Accuracy) -> str:
    mean, spread, width = ("-" if x is None else amount(x) for x in (own.mean, own.std_dev, own.limit_ratio))
    return _row(method, mean, spread, *map(_share, own.within.values()), width, _share(own.coverage))


def _share(value: float | None) -> str:
    return "-" if value is None else f"{value:.1%}"


def _row(label: str, *cells: str) -> str:
    return f"{label:<{_NAME_WIDTH}}" + "".join(f" {cell:>8}" for cell in cells)
