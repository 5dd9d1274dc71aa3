"""Times the tables of the failure analysis, the forecast and the alarms, for 200 models."""

import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.nights import first_load
from pipeline import graph
from pipeline.store import database

_TABLES = {
    *("clean.cohorts", "clean.earlier_life", "clean.visit_modules", "results.alarm_tests", "results.alarms"),
    *("results.availability", "results.bayes_weibull", "results.failure_pattern", "results.forecast"),
    *("results.forecast_totals", "results.law_curves", "results.laws", "results.markov"),
    *("results.mean_cumulative", "results.module_forecast", "results.modules", "results.nevada"),
    *("results.repair_times", "results.repeat_repairs", "results.turnaround", "results.verdict"),
}


def timings(folder: Path) -> Iterator[tuple[str, float]]:
    """One table after another, after the basic methods, whose fits they share."""
    for name, scale, units in (("reports", 0.1, "500,000"), ("fleet", 1, "5 million")):
        first_load(folder / name, scale)
        copy = folder / "analysis.duckdb"
        copy.write_bytes((folder / name / "fieldlife.duckdb").read_bytes())
        with database.connect(copy) as db:
            space = graph.Workspace(db)
            graph.RECIPES["results.weibull"].build(space)
            start = time.perf_counter()
            for table in sorted(_TABLES):
                graph.RECIPES[table].build(space)
            yield f"Failure analysis, forecast and alarms, {units} units", time.perf_counter() - start
