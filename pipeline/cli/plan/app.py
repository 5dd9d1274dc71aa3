"""Declare the commands and arguments of `fieldlife plan`."""

from pathlib import Path
from typing import Annotated

import typer

from pipeline.cli.plan.options import (
    RATED_LIFE,
    AsJson,
    IgnoredHome,
    Level,
    RatedLife,
    between,
    count,
    probability,
    risk,
    shape,
    span,
)

plan = typer.Typer(name="plan", help="Size a lab test, or judge a finished one.", no_args_is_help=True)

_Pair = tuple[float, float] | None
_LEVELS = "GOOD BAD"


@plan.command()
def trials(
    reliability: Annotated[float, probability("The reliability that is expected.")],
    error: Annotated[float, between(1e-3, 100, "0.5", "The relative error wanted: ln R_lower / ln R - 1.")],
    level: Level = 0.9,
    as_json: AsJson = False,
    home: IgnoredHome = None,
) -> None:
    """The pass-or-fail trials needed for a precision."""
    from pipeline.cli.plan import sizes

    sizes.trials(reliability, error, level).show(as_json)


@plan.command()
def failures(
    error: Annotated[
        float, between(1e-3, 0.999, "0.25", "The relative error wanted: 1 - lower bound / MTBF.")
    ],
    mtbf: Annotated[float | None, span("The MTBF that is expected, for the total time.")] = None,
    level: Level = 0.9,
    as_json: AsJson = False,
    home: IgnoredHome = None,
) -> None:
    """The failures to run to for a precision of the MTBF."""
    from pipeline.cli.plan import sizes

    sizes.failures(error, mtbf, level).show(as_json)


@plan.command()
def accept(
    reliability: Annotated[
        _Pair, between(1e-6, 1 - 1e-9, "0.99 0.95", "The acceptable and the rejectable one.", metavar=_LEVELS)
    ] = None,
    mtbf: Annotated[_Pair, between(1e-6, 1e15, "2000 1000", "Likewise, instead.", metavar=_LEVELS)] = None,
    producer_risk: Annotated[float, risk("The chance of rejecting a good lot.")] = 0.1,
    consumer_risk: Annotated[float, risk("The chance of accepting a bad one.")] = 0.1,
    as_json: AsJson = False,
    home: IgnoredHome = None,
) -> None:
    """The smallest acceptance test for given risks."""
    from pipeline.cli.plan import sizes

    sizes.accept(reliability, mtbf, producer_risk, consumer_risk).show(as_json)


@plan.command()
def evaluate(
    failures: Annotated[int, count("The failures seen.")],
    trials: Annotated[
        int | None, between(1, 1e12, "80", "The pass-or-fail trials made.", metavar="N")
    ] = None,
    time: Annotated[float | None, span("Instead, the total time of all units.")] = None,
    to_failure: Annotated[
        bool, typer.Option("--to-failure", help="The test ran until that many failures, not for a set time.")
    ] = False,
    level: Level = 0.9,
    as_json: AsJson = False,
    home: IgnoredHome = None,
) -> None:
    """What a finished test shows."""
    from pipeline.cli.plan import bounds

    bounds.evaluate(failures, trials, time, level, to_failure=to_failure).show(as_json)


@plan.command()
def ndg(
    exposure: Annotated[float, span("The total time of all units.")],
    design_reliability: Annotated[float, probability("The design's estimate over the rated life.")],
    failures: Annotated[int, count("The failures seen.")] = 0,
    rated_life: RatedLife = RATED_LIFE,
    level: Level = 0.9,
    as_json: AsJson = False,
    home: IgnoredHome = None,
) -> None:
    """The NDG lower bound on reliability for given figures."""
    from pipeline.cli.plan import bounds

    bounds.ndg(exposure, failures, rated_life, design_reliability, level).show(as_json)


@plan.command()
def exposure(
    target: Annotated[float, probability("The reliability to be shown over the rated life.")],
    design_reliability: Annotated[float | None, probability("The design's estimate, for the NDG.")] = None,
    exposure: Annotated[float, between(0, 1e15, "1000", "The total time so far.", metavar="T")] = 0,
    failures: Annotated[int, count("The failures so far.")] = 0,
    rated_life: RatedLife = RATED_LIFE,
    level: Level = 0.9,
    as_json: AsJson = False,
    home: IgnoredHome = None,
) -> None:
    """The failure-free exposure needed to reach a target."""
    from pipeline.cli.plan import bounds

    bounds.exposure_needed(target, exposure, failures, rated_life, design_reliability, level).show(as_json)


@plan.command()
def study(
    units: Annotated[int, between(2, 10_000, "100", "The units on test.", metavar="N")],
    duration: Annotated[float, span("The length of the test.")],
    inspections: Annotated[int, between(1, 1000, "5", "Evenly spaced; the last at the end.", metavar="N")],
    true_shape: Annotated[float, between(0.05, 50, "1.5", "The Weibull shape expected.", "--shape")],
    scale: Annotated[float, span("The Weibull scale expected.")],
    weibayes_shape: Annotated[
        float | None, shape("The shape given to Weibayes; by default, --shape.")
    ] = None,
    runs: Annotated[int, between(100, 100_000, "2000", "The tests to simulate.", metavar="N")] = 2000,
    seed: Annotated[int, count("Chooses the simulated tests.")] = 1,
    chart: Annotated[Path, typer.Option(metavar="FILE", help="A .png, .svg or .pdf.")] = Path(
        "method_study.png"
    ),
    no_chart: Annotated[bool, typer.Option("--no-chart", help="Draw no chart.")] = False,
    as_json: AsJson = False,
    home: IgnoredHome = None,
) -> None:
    """Which method suits a test with periodic inspections."""
    from pipeline.cli.plan.study import study
    from pipeline.stats.lab.simulation import Plan

    planned = Plan(units, duration, inspections, true_shape, scale, weibayes_shape or true_shape)
    study(planned, runs, seed, None if no_chart else chart).show(as_json)


@plan.command()
def stage(
    tests: Annotated[list[str], typer.Argument(metavar="TEST...", help="The tests' names, mildest first.")],
    units: Annotated[int, between(2, 1e6, "20", "The units planned for each test.", metavar="N")],
    duration: Annotated[float, span("The planned length of a test.")],
    probe: Annotated[str | None, typer.Option(metavar="TEST", help="The test running at half size.")] = None,
    elapsed: Annotated[
        float | None, span("How long it has run; by default, a quarter of the duration.")
    ] = None,
    failed: Annotated[int | None, count("How many of its units have failed.")] = None,
    as_json: AsJson = False,
    home: IgnoredHome = None,
) -> None:
    """The next step of a staged accelerated test."""
    from pipeline.cli.plan.stage import stage

    stage(tests, units, duration, probe, elapsed, failed).show(as_json)
