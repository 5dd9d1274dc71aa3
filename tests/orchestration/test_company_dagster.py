"""Fieldlife's definitions merged into a company's own, and run in the company's instance."""

import logging

import dagster as dg
import pytest

from pipeline import definitions
from pipeline.orchestration.assets import history
from pipeline.orchestration.assets.step import asset_key
from tests.manual import code_blocks

EXPORT = "model,serial,received,in_service,status\nA,1,2020-02-01,2020-01-01,repair\n"


@dg.asset
def invoices():
    return 1


def company(**options):
    return dg.Definitions(assets=[invoices], jobs=[dg.define_asset_job("billing", [invoices])], **options)


def merged():
    return dg.Definitions.merge(company(), definitions.defs())


@pytest.fixture(autouse=True)
def home(case, monkeypatch):
    case.put("service/a.csv", EXPORT)
    monkeypatch.setenv("FIELDLIFE_HOME", str(case.home.root))


@pytest.fixture
def instance(tmp_path):
    (folder := tmp_path / "company").mkdir()
    quick_log = history._EVENT_LOG.format(folder=folder / "events")
    (folder / "dagster.yaml").write_text(f"telemetry:\n  enabled: false\n{quick_log}")
    with dg.DagsterInstance.from_config(str(folder)) as instance:
        yield instance


@pytest.mark.parametrize("executor", [None, dg.multiprocess_executor])
def test_each_side_keeps_its_assets_its_executor_and_its_loggers(executor):
    theirs = company(executor=executor, loggers={"audit": dg.logger(lambda _: logging.getLogger("audit"))})
    both = dg.Definitions.merge(theirs, definitions.defs())
    dg.Definitions.validate_loadable(both)
    nightly = both.resolve_job_def("nightly")
    assert nightly.executor_def.name == "in_process"
    assert nightly.asset_layer.executable_asset_keys == {k for step in definitions.ASSETS for k in step.keys}
    assert both.resolve_job_def("billing").executor_def == theirs.resolve_job_def("billing").executor_def


def test_by_themselves_they_materialise_any_asset_in_process():
    assert definitions.defs().resolve_implicit_global_asset_job_def().executor_def.name == "in_process"


def test_the_manuals_example_runs_and_leaves_the_companys_runs_alone(case, instance, monkeypatch):
    monkeypatch.setattr(history, "KEPT_RUNS", 1)
    statuses = dg.DagsterRunStatus.SUCCESS, dg.DagsterRunStatus.SUCCESS, dg.DagsterRunStatus.STARTED
    tags = {history.STARTED_BY: "a person"}
    theirs = {instance.add_run(dg.DagsterRun("billing", status=s, tags=tags)).run_id: s for s in statuses}
    (example,) = code_blocks("running.md", "In your own Dagster")
    exec(example.replace("/var/lib/fieldlife", str(case.home.root)), names := {"company_defs": company()})
    config = {"resources": {"night": {"config": {"home": str(case.home.root), "reports": False}}}}
    assert names["defs"].resolve_job_def("nightly").execute_in_process(config, instance=instance).success
    assert case.published("select units from results.models") == [(1,)]
    assert {run.run_id: run.status for run in instance.get_runs(dg.RunsFilter(job_name="billing"))} == theirs


def selection_in_processes():
    keys = [asset_key("raw.archive"), asset_key("raw.files")]
    job = dg.define_asset_job("apart", keys, executor_def=dg.multiprocess_executor)
    return dg.Definitions.merge(merged(), dg.Definitions(jobs=[job])).resolve_job_def("apart")


def test_a_process_for_each_step_is_refused_with_the_reason(case, instance):
    case.fieldlife("run", "--no-reports")
    with dg.execute_job(dg.reconstructable(selection_in_processes), instance) as result:
        (failure,) = (event for event in result.all_events if event.is_step_failure)
    assert "must run in one process" in failure.step_failure_data.error.message


def nightly():
    return merged().resolve_job_def("nightly")


def test_a_failed_run_is_not_resumed_on_an_older_warehouse(case, instance):
    case.put("service/b.csv", "these are\nno records\n")
    config = {"resources": {"night": {"config": {"home": str(case.home.root), "reports": False}}}}
    job = dg.reconstructable(nightly)
    failed = dg.execute_job(job, instance, config)
    options = dg.ReexecutionOptions(failed.run_id, step_selection=["fieldlife_mail"])
    resumed = dg.execute_job(job, instance, config, reexecution_options=options)
    assert (failed.success, resumed.success) == (False, False)
    assert "Re-execute all steps" in str(instance.all_logs(resumed.run_id))
