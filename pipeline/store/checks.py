"""List what must hold of each table. A check is a SELECT of the offending rows."""

from dataclasses import dataclass
from functools import cache

from pipeline.common.bundled import bundled
from pipeline.store.sql import Query, SqlError, read_query
from pipeline.store.tables import Table

_LEVELS = ("blocking", "error", "warning")


@dataclass(frozen=True)
class Check:
    table: str
    name: str
    query: Query
    level: str
    """`blocking` stops the run. `error` and `warning` are only shown in the UI, with that severity."""

    @property
    def is_blocking(self) -> bool:
        return self.level == "blocking"


def checks_of(table: Table) -> list[Check]:
    """Return a table's checks: those in `sql/checks/<level>/<table>.<name>.sql`, and one from its columns."""
    checks = [check for check in _written_checks() if check.table == table.name]
    faults = [
        f'"{column.name}" not between 0 and 1' if column.is_probability else f'not isfinite("{column.name}")'
        for column in table.columns
        if column.type == "DOUBLE"
    ]
    if table.layer == "results" and faults:
        about = "Every probability lies in [0, 1], and no number is NaN or infinite."
        select = f"select * from {table.name} where {' or '.join(faults)}"
        checks.append(Check(table.name, "numbers_in_range", Query(about, select, (table.name,)), "blocking"))
    return checks


@cache
def _written_checks() -> list[Check]:
    checks = []
    for path in sorted(bundled("sql").glob("checks/*/*.sql")):
        table, _, name = path.stem.rpartition(".")
        check = Check(table, name, read_query(path), path.parent.name)
        if check.level not in _LEVELS or table not in check.query.reads:
            raise SqlError(f"{path} must be <{'|'.join(_LEVELS)}>/<a table that it reads>.<name>.sql.")
        checks.append(check)
    return checks
