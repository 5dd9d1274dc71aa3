from pipeline.reports.workers import run_jobs
from tests.reports.crashing import work


def test_a_job_that_raises_or_kills_its_worker_fails_alone():
    jobs = ["a", "die", "b", "raise", "c"]
    results = {jobs[index]: result for index, result in run_jobs(work, jobs, width=2)}
    assert "died" in str(results.pop("die"))
    assert isinstance(results.pop("raise"), ValueError)
    assert results == {"a": b"a", "b": b"b", "c": b"c"}
