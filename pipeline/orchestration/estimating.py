"""Where methods compute: here, one at a time, or in a large home some of them in a second process."""

import logging
from collections import Counter
from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from contextlib import suppress
from functools import cache
from logging.handlers import BufferingHandler
from threading import Lock
from typing import Any

import polars as pl

from pipeline.common.processes import process_pool
from pipeline.results import METHODS, Method
from pipeline.results.helpers.model import by_model, load_models

Read = Callable[[str], pl.DataFrame]
"""Gives a SELECT's rows."""

APART = {
    f"results.{name}"
    for name in ("forecast", "forecast_totals", "module_forecast", "laws", "gamma_bayes", "monthly_bound")
}
"""They take half of the methods' time, read little, and share little of their work with the others."""
_SHARED = {
    select for select, uses in Counter(q for method in METHODS for q in method.queries).items() if uses > 1
}
"""Only these queries' rows are kept in memory."""
_LARGE_LIFE_TABLE = 300_000
"""With fewer rows, they take less than a process does to start."""


class Estimator:
    """Keeps what methods have read: they share the models, and so their fits. Threads may share it.

    A table must not change once a method has read it, which holds when tables are made in order.
    """

    def __init__(self) -> None:
        self._kept: dict[str, Any] = {}
        self._reading: dict[str, Lock] = {}
        self._computing = Lock()
        self._is_closed = False

    def compute(self, method: Method, read: Read) -> pl.DataFrame:
        def rows(select: str) -> Any:
            if select in _SHARED:
                return self._once(select, lambda: by_model(read(select)))
            return by_model(read(select))

        models = self._once("models", lambda: load_models(read))
        inputs = {name: rows(select) for name, select in method.inputs.items()}
        with self._computing:
            if self._is_closed:
                raise InterruptedError("The run has ended.")
            return method.compute(models, **inputs)

    def close(self) -> None:
        """Methods that wait for their turn then fail."""
        self._is_closed = True

    def _once(self, key: str, work: Callable[[], Any]) -> Any:
        with self._reading.setdefault(key, Lock()):
            if key not in self._kept:
                self._kept[key] = work()
            return self._kept[key]


class TwoProcesses(Estimator):
    """Only one thread may ask for the methods in `APART`. One that has trouble there is run again here."""

    def __init__(self) -> None:
        super().__init__()
        self._other: Executor | None = None
        self._sent: set[str] = set()

    def compute(self, method: Method, read: Read) -> pl.DataFrame:
        if method.table.name in APART and read("select count(*) from clean.life").item() >= _LARGE_LIFE_TABLE:
            new = {select: read(select) for select in method.queries if select not in self._sent}
            self._sent |= new.keys() & _SHARED
            with suppress(Exception):
                self._other = self._other or process_pool(1)
                if (rows := self._other.submit(_compute_there, method.table.name, new).result()) is not None:
                    return rows
        return super().compute(method, read)

    def close(self) -> None:
        super().close()
        if self._other:
            self._other.shutdown(wait=False)


@cache
def _estimator_there() -> Estimator:
    return Estimator()


def _compute_there(table: str, new: Mapping[str, pl.DataFrame]) -> pl.DataFrame | None:
    """None if the method logged anything."""
    (method,) = (method for method in METHODS if method.table.name == table)
    log, logged = logging.getLogger("pipeline"), BufferingHandler(capacity=10**9)
    log.addHandler(logged)
    try:
        rows = _estimator_there().compute(method, new.__getitem__)
    finally:
        log.removeHandler(logged)
    return None if logged.buffer else rows
