from contextlib import closing

import duckdb
import pytest

from pipeline.store.build import Build
from pipeline.store.memo import Stamp


def publish(case, number):
    with closing(Build(case.home)) as build:
        if build.memo.tables.get("t") != (stamp := Stamp(inputs=None, contents=str(number))):
            build.db.execute("create or replace table t as select ? as n", [number])
            build.memo.tables["t"] = stamp
        return build.publish()


def test_a_build_that_is_not_published_leaves_no_trace(case):
    publish(case, 1)
    with closing(Build(case.home)) as build:
        build.db.execute("update t set n = 2")
    assert case.published("from t") == [(1,)]
    assert len(list((case.home.state / "generations").iterdir())) == 1


def test_other_code_or_a_rebuild_starts_from_nothing(case, monkeypatch):
    publish(case, 1)
    with closing(Build(case.home, afresh=True)) as build:
        assert build.db.execute("show all tables").fetchall() == []
    monkeypatch.setattr("pipeline.store.build.code_fingerprint", lambda: "a later release")
    with closing(Build(case.home)) as build:
        assert build.db.execute("show all tables").fetchall() == []
        assert not build.memo.tables


def test_the_same_contents_are_not_published_again(case):
    assert publish(case, 1)
    target = case.home.warehouse.readlink()
    assert not publish(case, 1)
    assert case.home.warehouse.readlink() == target
    assert publish(case, 2)
    assert not case.home.warehouse.readlink().is_absolute()


@pytest.mark.parametrize("harm", ["deleted", "overwritten", "edited", "copied over the link"])
def test_a_harmed_warehouse_is_replaced(case, harm):
    publish(case, 1)
    warehouse, data = case.home.warehouse, case.home.warehouse.read_bytes()
    if harm == "edited":
        with duckdb.connect(warehouse) as db:
            db.execute("update t set n = 5")
    elif harm == "overwritten":
        warehouse.write_bytes(b"x" * len(data))
    else:
        warehouse.unlink()
        if harm != "deleted":
            warehouse.write_bytes(data)
    assert publish(case, 1)
    assert case.published("from t") == [(1,)]


def test_the_memory_limit_outlasts_publishing(case):
    with closing(Build(case.home, memory_gb=0.5)) as build:
        assert build.publish()
        assert build.db.execute("select current_setting('memory_limit')").fetchall() == [("512.0 MiB",)]
