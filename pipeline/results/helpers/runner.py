"""Run a method on the warehouse: read its inputs, and write its table."""

from collections.abc import Iterable
from typing import Any

from pipeline.results.helpers.inputs import Input, Shared, by_model
from pipeline.results.helpers.method import Method
from pipeline.store import database
from pipeline.store.remarks import write_remarks


class MethodRunner:
    """A runner of methods on one build, which keeps each input until its last reader has run.

    So the methods share the models, and their fits. A table must not change once a method has read it,
    which holds when tables are built in the order of their dependencies.
    """

    def __init__(self, db: database.Connection, methods: Iterable[Method]) -> None:
        self._db, self._waiting = db, set(methods)
        self._kept: dict[Input, Any] = {}

    def run(self, method: Method) -> None:
        rows, remarks = method.tabulate(self._read)
        self._waiting.discard(method)
        needed = {source for other in self._waiting for source in other.sources}
        self._kept = {source: value for source, value in self._kept.items() if source in needed}
        database.write(self._db, method.table, rows)
        write_remarks(self._db, method.table.name, rows, remarks)

    def _read(self, source: Input) -> Any:
        if source in self._kept:
            return self._kept[source]
        if isinstance(source, Shared):
            value = source.make(**{name: self._read(each) for name, each in source.inputs.items()})
        else:
            value = by_model(self._db.sql(source).pl())
        return self._kept.setdefault(source, value)
