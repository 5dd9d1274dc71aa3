"""Write the manual's page on the warehouse from the tables' own descriptions, for `make docs`."""

from pipeline.orchestration.graph import LOADED, RECIPES, in_order
from pipeline.orchestration.steps import overviews, reports
from pipeline.store.tables import Table

_LAYERS = {
    "results": "Estimates, and the figures that reports print.",
    "clean": "The records that count, and the settings in force.",
    "raw": "Files and cells as they came. `extra` holds unmapped columns, and so may hold personal data.",
}
_INTRODUCTION = """\
# The warehouse's tables

<!-- Made by `make docs` from the tables' descriptions in sql/ and pipeline/. -->

`fieldlife.duckdb` opens in DuckDB 1.4 or later. Open it read-only; a run never waits for a reader, and a
connection keeps seeing the tables that it opened until it reconnects. Each run builds the file anew, so
keep your own tables elsewhere.

```python
import duckdb

db = duckdb.connect("warehouse/demo/fieldlife.duckdb", read_only=True)
db.sql("select model, shape, scale from results.weibull where method = 'ml' and status = 'ok'").show()
```

Ages, exposure and rates are in hours, or in a life file's own unit. A figure that can't be estimated is
NULL, with the reason in `status`. Tables that are not listed here, such as those in `staging`, may change
in any release.
"""


def all_tables() -> list[Table]:
    built = (table for recipe in in_order(*RECIPES) for table in recipe.tables)
    return [*LOADED, *built, reports.TABLE, overviews.TABLE]


def dictionary() -> str:
    lines = [_INTRODUCTION]
    for layer, about in _LAYERS.items():
        lines += [f"## {layer}", "", about, ""]
        for table in sorted(all_tables(), key=lambda table: table.name):
            if table.layer == layer:
                about = f"{table.about} It is a view." if table.is_view else table.about
                lines += [f"### {table.name}", "", about, "", "| Column | Meaning |", "|---|---|"]
                lines += [f"| `{c.name}` | {c.about.replace('|', '&#124;')} |" for c in table.columns] + [""]
    return "\n".join(lines)


if __name__ == "__main__":
    print(dictionary(), end="")
