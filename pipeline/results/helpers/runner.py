"""Run a method on the warehouse: read its inputs, and write its table."""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property

from pipeline.results.helpers.method import Method, Tabulated
from pipeline.results.helpers.model import ByModel, Model, by_model, load_models
from pipeline.store import database
from pipeline.store.remarks import write_remarks


class MethodRunner:
    """Runs methods on one build, and keeps the inputs that several of them share.

    The methods share the models too, and so their fits. A table must not change once a method has read it,
    which holds when tables are built in the order of their dependencies.
    """

    def __init__(self, db: database.Connection, methods: Iterable[Method]) -> None:
        self._db = db
        self._uses = Counter(select for method in methods for select in method.inputs.values())
        self._kept: dict[str, ByModel] = {}

    def run(self, method: Method) -> None:
        inputs = {name: self._rows(select) for name, select in method.inputs.items()}
        rows = method.compute(self._models, **inputs)
        database.write(self._db, method.table, rows)
        write_remarks(self._db, method.table.name, rows, rows.remarks if isinstance(rows, Tabulated) else ())

    @cached_property
    def _models(self) -> list[Model]:
        return load_models(lambda select: self._db.sql(select).pl())

    def _rows(self, select: str) -> ByModel:
        rows = self._kept.pop(select) if select in self._kept else by_model(self._db.sql(select).pl())
        self._uses[select] -= 1
        if self._uses[select] > 0:
            self._kept[select] = rows
        return rows
