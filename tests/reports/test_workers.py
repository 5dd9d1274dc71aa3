from concurrent.futures import ThreadPoolExecutor
from unittest.mock import Mock

from pipeline.reports.render import workers
from pipeline.reports.render.workers import run_jobs
from tests.reports.crashing import work


def test_a_job_that_raises_or_kills_its_worker_fails_alone():
    jobs = ["a", "die", "b", "raise", "c"]
    results = {jobs[index]: result for index, result in run_jobs(work, jobs, width=2)}
    assert "died" in str(results.pop("die"))
    assert isinstance(results.pop("raise"), ValueError)
    assert results == {"a": b"a", "b": b"b", "c": b"c"}


def test_two_jobs_get_processes_only_if_they_are_long(monkeypatch):
    monkeypatch.setattr(workers, "process_pool", pool := Mock(side_effect=ThreadPoolExecutor))
    for are_long in (False, True):
        assert dict(run_jobs(bytes, [1, 2], width=2, are_long=are_long)) == {0: bytes(1), 1: bytes(2)}
        assert pool.called == are_long
