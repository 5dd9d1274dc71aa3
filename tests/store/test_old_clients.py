"""The oldest DuckDB that the manual promises reads the same rows, views included."""

import os
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from pipeline.ingest.load.inbox import scan_inbox
from pipeline.ingest.load.loader import Loader
from pipeline.ingest.load.settings import write_settings
from pipeline.orchestration import graph
from pipeline.store import database
from pipeline.store.archive import Archive
from tests.homes import TODAY
from tests.sql.test_monthly_totals import untidy_fleet

OLDEST = Path(sys.prefix) / "oldest-duckdb"
READ_ALL = """
import duckdb, sys
db = duckdb.connect()
db.execute(f"attach '{sys.argv[1]}' as theirs (read_only)")
print(duckdb.__version__)
for (name,) in db.execute("select schema || '.' || name from (show all tables) order by 1").fetchall():
    print(name, db.execute(f"from theirs.{name} order by all").fetchall())
"""


@pytest.mark.skipif(not OLDEST.exists(), reason="`make test` installs DuckDB 1.4")
def test_every_table_and_view_reads_alike(case, tmp_path):
    untidy_fleet(case, 0)
    case.put(
        "service/spaced.csv",
        "model,serial,received,in_service,status\n a ,x 1,2020-02-01,2020-01-01,repair\n",
    )
    scan_inbox(case.home.inbox, archive := Archive(case.home.archive))
    with closing(database.connect(file := tmp_path / "a.duckdb")) as db:
        Loader(db, case.config, TODAY).load(archive.ledger.entries, archive)
        write_settings(db, case.config, TODAY, None)
        graph.build(db, *(name for name, recipe in graph.RECIPES.items() if recipe.tables[0].is_view))
    (version, *old), (_, *new) = (
        subprocess.check_output([sys.executable, "-c", READ_ALL, file], env=os.environ | more).splitlines()
        for more in ({"PYTHONPATH": str(OLDEST)}, {})
    )
    assert version.startswith(b"1.4.")
    assert old == new
    assert any(line.startswith(b"clean.visits [(") for line in old)
