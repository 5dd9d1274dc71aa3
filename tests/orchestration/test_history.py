import dagster as dg
import pytest

from pipeline.orchestration.assets import history


@dg.asset(check_specs=[dg.AssetCheckSpec("sound", asset="table")])
def table():
    return dg.MaterializeResult(check_results=[dg.AssetCheckResult(passed=True)])


@pytest.mark.parametrize("version", [dg.__version__, "1.130.0"])
def test_old_runs_go_with_their_files_and_killed_ones_are_ended(case, monkeypatch, version):
    monkeypatch.setattr(dg, "__version__", version)
    monkeypatch.setattr(history, "KEPT_RUNS", 3)
    folder = history.dagster_home(case.home)
    with dg.DagsterInstance.from_config(str(folder)) as instance:
        old, kept = (dg.materialize([table], instance=instance).run_id for _ in range(2))
        killed, waiting = (
            instance.add_run(dg.DagsterRun("nightly", status=dg.DagsterRunStatus.STARTED, tags=tags)).run_id
            for tags in ({history.STARTED_BY: "command line"}, {})
        )
        assert list(folder.rglob(f"{old}*"))
        history.tidy_history(instance, case.home)
        statuses = {run.run_id: run.status.value for run in instance.get_runs()}
    assert statuses == {kept: "SUCCESS", killed: "FAILURE", waiting: "STARTED"}
    assert not list(folder.rglob(f"{old}*"))


def test_an_unknown_dagster_gets_the_stock_log_and_the_same_history(case, monkeypatch):
    logs, runs = [], []
    for version in ("1.13.0", "1.14.0"):
        monkeypatch.setattr(dg, "__version__", version)
        with dg.DagsterInstance.from_config(str(history.dagster_home(case.home))) as instance:
            logs.append(type(instance.event_log_storage).__name__)
            runs.append(dg.materialize([table], instance=instance).run_id)
            assert all(instance.all_logs(run) for run in runs)
    assert logs == ["EventLog", "SqliteEventLogStorage"]
