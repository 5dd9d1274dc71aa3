"""A second process changes no result, whatever becomes of it."""

import multiprocessing
from contextlib import closing
from datetime import date, timedelta

import pytest

from pipeline.orchestration import estimating
from pipeline.orchestration.estimating import APART, Estimator, TwoProcesses
from pipeline.results import METHODS
from tests.homes import Case

SENT = [method for method in METHODS if method.table.name in APART]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    case = Case(tmp_path_factory.mktemp("home"))
    case.put("sales/a.csv", "model,in_service,quantity\nA,2020-01-01,500\n")
    repairs = "".join(
        f"A,{n},{date(2020, 1, 2) + timedelta(n * n // 4)},2020-01-01,repair,{('pump', 'cuff')[n % 2]}\n"
        for n in range(1, 41)
    )
    case.put("service/a.csv", "model,serial,received,in_service,status,module\n" + repairs)
    case.build(*APART)
    return lambda select: case.db.sql(select).pl()


def test_the_same_rows_come_from_the_other_process_and_after_its_death(read, monkeypatch):
    assert len(SENT) == len(APART)
    expected = [Estimator().compute(method, read) for method in SENT]
    assert all(rows.height for rows in expected)
    monkeypatch.setattr(estimating, "_LARGE_LIFE_TABLE", 0)
    others = set(multiprocessing.active_children())
    with closing(TwoProcesses()) as estimator:
        with monkeypatch.context() as patch:
            patch.delattr(Estimator, "compute")
            assert all(
                estimator.compute(m, read).equals(rows) for m, rows in zip(SENT, expected, strict=True)
            )
        (worker,) = set(multiprocessing.active_children()) - others
        worker.kill()
        assert all(estimator.compute(m, read).equals(rows) for m, rows in zip(SENT, expected, strict=True))


def test_a_model_that_fails_there_is_left_to_this_process_to_tell(read):
    (laws,) = (method for method in SENT if method.table.name == "results.laws")
    frames = {select: read(select) for select in laws.queries}
    spoilt = {
        select: rows.with_columns(units=-1) if "units" in rows else rows for select, rows in frames.items()
    }
    try:
        assert estimating._compute_there(laws.table.name, spoilt) is None
    finally:
        estimating._estimator_there.cache_clear()


def test_a_small_home_starts_no_process(read, monkeypatch):
    started = []
    monkeypatch.setattr(estimating, "process_pool", started.append)
    assert TwoProcesses().compute(SENT[0], read).height
    assert not started
