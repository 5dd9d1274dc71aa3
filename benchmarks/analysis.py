"""Times the tables of the failure analysis, the forecast and the alarms, for 200 models."""

import time
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from benchmarks.nights import first_load
from pipeline.common.processes import cores
from pipeline.orchestration.graph import RECIPES
from pipeline.orchestration.maker import Maker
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
    """Made as a run makes them, SELECTs beside methods. Loading the models is counted in."""
    for name, scale, units in (("reports", 0.1, "500,000"), ("fleet", 1, "5 million")):
        first_load(folder / name, scale)
        with closing(Build(Home(folder / name))) as build:
            for table in _TABLES:
                del build.memo.tables[table]
            start = time.perf_counter()
            with closing(Maker(build.db, build.memo, is_whole=True, processes=cores())) as maker:
                made = {table for table in RECIPES if maker.make(table)}
            assert made >= _TABLES
            yield f"Failure analysis, forecast and alarms, {units} units", time.perf_counter() - start
