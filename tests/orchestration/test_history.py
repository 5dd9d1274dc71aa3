import dagster as dg

from pipeline.orchestration.assets import instance as history


@dg.asset(check_specs=[dg.AssetCheckSpec("sound", asset="table")])
def table():
    return dg.MaterializeResult(check_results=[dg.AssetCheckResult(passed=True)])


def test_old_runs_go_with_their_files_and_killed_ones_are_ended(case, monkeypatch):
    monkeypatch.setattr(history, "KEPT_RUNS", 3)
    folder = history.dagster_home(case.home)
    with dg.DagsterInstance.from_config(str(folder)) as instance:
        old, kept = (dg.materialize([table], instance=instance).run_id for _ in range(2))
        killed, waiting = (
            instance.add_run(dg.DagsterRun("nightly", status=dg.DagsterRunStatus.STARTED, tags=tags)).run_id
            for tags in ({history.STARTED_BY: "command line"}, {})
        )
        assert list(folder.rglob(f"{old}*"))
        history.tidy_history(instance)
        statuses = {run.run_id: run.status.value for run in instance.get_runs()}
    assert statuses == {kept: "SUCCESS", killed: "FAILURE", waiting: "STARTED"}
    assert not list(folder.rglob(f"{old}*"))
