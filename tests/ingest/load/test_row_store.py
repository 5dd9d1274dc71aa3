"""The views give back exactly the rows that were stored, whichever columns each file fills."""

import random

import polars as pl

from pipeline.config import Config
from pipeline.ingest import read_file
from pipeline.ingest.load.raw_tables import FILES
from pipeline.ingest.load.row_store import RowStore
from pipeline.store import database
from tests.homes import TODAY

CELLS = {
    "model": ["A 1", " a  1", ""],
    "received": ["2020-02-01", "soon"],
    "status": ["repair", " test ", ""],
    "in_service": ["2020-01-01", ""],
    "serial": ["17", "a 17", "17.0", "n/a", " ", ""],
    "ticket": ["5", "-", ""],
    "comment": ["pump", " pump ", " ", ""],
    "region": ["North", "North ", "n/a", ""],
    "repair_hours": ["1.5", ""],
    "owner": ["x", ""],
}


def reading(chance, untidiness):
    names = [*CELLS][:4] + chance.sample([*CELLS][4:], chance.randint(0, 6))
    rows = [
        [chance.choice(CELLS[name]) if chance.random() < untidiness else CELLS[name][0] for name in names]
        for _ in range(chance.randint(0, 30))
    ]
    data = "".join(",".join(row) + "\n" for row in [names, *rows]).encode()
    return read_file(data, kind="service", path="service/a.csv", centre="", config=Config(), today=TODAY)


def test_files_come_back_as_they_were_read_while_others_come_and_go(tmp_path):
    chance, db, held = random.Random(0), database.connect(tmp_path / "a.duckdb"), {}
    database.write(db, FILES, pl.DataFrame({"file_id": range(12), "file": list("abcdefghijkl")}))
    for run in range(6):
        store = RowStore(db)
        if run > 1:
            store.delete(gone := chance.choice(list(held)))
            del held[gone]
        for file_id in (2 * run, 2 * run + 1):
            held[file_id] = new = reading(chance, untidiness=run / 8)
            store.add("service", file_id, new.text, new.typed)
        store.finish()
        text = db.sql("select * exclude (row_id, file_id, file) from raw.service order by row_id")
        typed = db.sql("select * exclude (row_id, file_id) from staging.service order by row_id")
        assert text.fetchall() == [row for file in held.values() for row in file.text.rows()]
        assert typed.fetchall() == [row for file in held.values() for row in file.typed.rows()]
