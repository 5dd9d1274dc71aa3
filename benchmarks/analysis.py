"""Time the tables of the failure analysis, the forecast and the alarms, for 200 models."""

import time
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from benchmarks.nights import first_load
from pipeline.orchestration.graph import in_order
from pipeline.results import METHODS
from pipeline.results.helpers.runner import MethodRunner
from pipeline.store.build import Build
from pipeline.store.home import Home

_TABLES = {
    *("clean.cohorts", "staging.spells", "clean.visit_modules", "results.alarm_tests", "results.alarms"),
    *("results.availability", "results.bayes_weibull", "results.failure_pattern", "results.forecast"),
    *("results.forecast_totals", "results.law_curves", "results.laws", "results.markov"),
    *("results.mean_cumulative", "results.module_forecast", "results.modules", "results.nevada"),
    *("results.repair_times", "results.repeat_repairs", "results.turnaround", "results.verdict"),
}


def timings(folder: Path) -> Iterator[tuple[str, float]]:
    """Time those tables on a copy of a built warehouse, with the loading of the models."""
    for name, scale, units in (("reports", 0.1, "500,000"), ("fleet", 1, "5 million")):
        first_load(folder / name, scale)
        with closing(Build(Home(folder / name))) as build:
            start, methods = time.perf_counter(), MethodRunner(build.db, METHODS)
            for recipe in in_order(*sorted(_TABLES)):
                if recipe.tables[0].name in _TABLES:
                    recipe.build(build.db, methods)
            yield f"Failure analysis, forecast and alarms, {units} units", time.perf_counter() - start
