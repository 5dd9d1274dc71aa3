"""The asset graph, and runs of it as the UI starts them."""

import dagster as dg
import pytest

from pipeline.config.delivery import Schedule
from pipeline.definitions import ASSETS, NIGHTLY, FieldlifeResource, build_definitions
from pipeline.orchestration import graph
from pipeline.orchestration.assets.step import asset_key, asset_name
from pipeline.store import database
from pipeline.store.checks import checks_of
from pipeline.store.sql import SqlError
from tests.smtp import closed_port, email_table

EXPORT = """\
model,serial,received,in_service,status
A,1,2020-02-01,2020-01-01,repair
A,2,2020-03-01,2020-01-01,test
"""
MORE = EXPORT + "A,3,2020-03-01,2020-01-01,repair\n"
UNITS = "select units from results.models"


def definitions(case, **options):
    resource = FieldlifeResource(home=str(case.home.root), **{"reports": False} | options)
    return build_definitions(resource, Schedule())


def materialise(case, *names, run_config=None, **options):
    job = definitions(case, **options).resolve_job_def(NIGHTLY.name)
    selection = list(map(asset_key, names)) or None
    return job.execute_in_process(run_config, asset_selection=selection, raise_on_error=False)


def metadata(result, key):
    """By asset, the value under this key."""
    made = (event.materialization for event in result.get_asset_materialization_events())
    return {asset_name(one.asset_key): one.metadata[key].value for one in made if key in one.metadata}


def failed_checks(result):
    return {e.check_name: e.severity.value for e in result.get_asset_check_evaluations() if not e.passed}


def test_every_asset_is_described_and_comes_before_publishing_or_after_it(case):
    assets = definitions(case).resolve_asset_graph()
    publish = dg.AssetSelection.assets(asset_key("publish.warehouse"))
    assert (publish.upstream() | publish.downstream()).resolve(assets) == assets.get_all_asset_keys()
    assert all(spec.description for asset in ASSETS for spec in asset.specs)
    groups = {name: assets.get(asset_key(name)).group_name for name in graph.RECIPES}
    assert "results" not in groups.values()
    assert (groups["results.weibull"], groups["staging.designs"]) == ("estimates", "design_prediction")


def test_a_table_depends_on_what_it_reads_and_on_nothing_else(case):
    assets = definitions(case).resolve_asset_graph()
    for name, recipe in graph.RECIPES.items():
        assert set(map(asset_name, assets.get(asset_key(name)).parent_keys)) == set(recipe.reads)
    assert "staging.designs" in graph.RECIPES["clean.model_settings"].reads


def test_no_step_waits_for_itself_and_no_check_reads_a_later_table(case):
    assert len(definitions(case).resolve_job_def(NIGHTLY.name).nodes) == len(ASSETS)
    for name, recipe in graph.RECIPES.items():
        ready = {table.name for earlier in graph.in_order(name) for table in earlier.tables}
        ready |= {table.name for table in graph.LOADED}
        assert all(ready >= set(check.query.reads) for table in recipe.tables for check in checks_of(table))


@pytest.mark.parametrize(
    ("read", "told"), [("clean.lfie", "no such table"), ("results.models", "built from it in turn")]
)
def test_a_wrong_dependency_is_named(monkeypatch, read, told):
    monkeypatch.setitem(graph.RECIPES, "clean.life", graph.Recipe((), (read,), print, "sql"))
    with pytest.raises(SqlError, match=f"clean.life reads {read}.* {told}"):
        graph.in_order("results.models")


def test_an_empty_home_runs_and_tables_have_counts_and_previews(case):
    result = materialise(case)
    assert result.success
    tables = [e.materialization.metadata for e in result.get_asset_materialization_events()]
    counts = {m["dagster/table_name"].value: m["dagster/row_count"].value for m in tables if "preview" in m}
    assert len(metadata(result, "seconds")) == sum(len(step.keys) for step in ASSETS)
    assert (counts["clean.visits"], counts["clean.cut_off"]) == (0, 1)
    assert counts.keys() == {
        n
        for (n,) in case.published(
            "select schema || '.' || name from (show all tables) where name not like 'stored%'"
        )
    }


@pytest.mark.parametrize(
    ("table", "harm", "check"),
    [
        ("staging.counted_visits", "delete from staging.counted_visits where unit = '2'", "rows_balance"),
        ("clean.life", "update clean.life set units = 2 where not failed", "units_balance"),
        ("results.kaplan_meier", "update results.kaplan_meier set reliability = 1.5", "numbers_in_range"),
    ],
)
def test_books_that_do_not_balance_block_publishing(case, monkeypatch, table, harm, check):
    case.put("service/a.csv", EXPORT)
    case.home.warehouse.write_bytes(b"the last good warehouse")

    def harmful(real):
        def write(db, written, *rows):
            real(db, written, *rows)
            if written.name == table:
                db.execute(harm)

        return write

    for name in ("create", "write"):
        monkeypatch.setattr(database, name, harmful(getattr(database, name)))
    result = materialise(case)
    assert not result.success
    assert check in failed_checks(result)
    unchecked = dg.define_asset_job("unchecked", dg.AssetSelection.all().without_checks())
    both = dg.Definitions.merge(definitions(case), dg.Definitions(jobs=[unchecked]))
    assert not both.resolve_job_def("unchecked").execute_in_process(raise_on_error=False).success
    assert case.home.warehouse.read_bytes() == b"the last good warehouse"
    assert not list((case.home.state / "generations").iterdir())


def test_part_of_the_graph_is_a_trial_unless_all_that_follows_is_rebuilt(case):
    case.put("service/a.csv", EXPORT)
    result = materialise(case)
    assert (failed_checks(result), metadata(result, "published")) == ({"no_centre_silent": "WARN"}, {})
    published = case.home.warehouse.readlink()
    case.put("service/a.csv", MORE)
    trial = materialise(case, "results.weibull")
    assert (trial.success, metadata(trial, "published")) == (True, {"results.weibull": False})
    refused = materialise(case, "clean.life", "publish.warehouse")
    assert (refused.success, metadata(refused, "published")) == (False, {"clean.life": False})
    downstream = dg.AssetSelection.assets(asset_key("clean.alarm_settings")).downstream()
    # Its step makes the other settings too, and their readers are left out.
    refused = materialise(case, *map(asset_name, downstream.resolve(ASSETS)))
    assert (refused.success, set(metadata(refused, "published").values())) == (False, {False})
    assert case.home.warehouse.readlink() == published
    assert materialise(case, "results.reports", "results.overviews", "publish.warehouse").success
    assert case.published(UNITS) == [(2,)]


def test_an_unchanged_table_is_kept_unless_a_rebuild_is_asked_for(case):
    case.put("service/a.csv", EXPORT)
    materialise(case)
    names = "clean.life", "results.weibull"
    forced = {"resources": {"night": {"config": {"home": str(case.home.root), "rebuild": True}}}}
    assert metadata(materialise(case, *names), "rebuilt") == dict.fromkeys(names, False)
    result = materialise(case, "raw.files", *names, run_config=forced)
    assert metadata(result, "rebuilt") == dict.fromkeys(names, True)
    assert (metadata(result, "files parsed"), metadata(result, "dagster/row_count")["raw.files"]) == (
        {"raw.files": 1},
        1,
    )


def test_a_refused_file_a_failed_report_and_waiting_mail_fail_checks_and_the_run(case, server):
    case.put("service/a.csv", EXPORT)
    case.put("service/b.csv", "these are\nno records\n")
    (templates := case.home.root / "report_templates").mkdir()
    (templates / "portfolio.html").write_text("{{ nonsense }}")
    with closed_port() as port:
        case.configure(email_table(server.settings | {"port": port}) + '[[recipients]]\naddress = "a@b.test"')
        result = materialise(case, reports=True)
    errors = {name for name, severity in failed_checks(result).items() if severity == "ERROR"}
    assert errors == {"all_files_read", "all_overviews_made", "no_mail_waiting", "nothing_left_undone"}
    assert (result.success, case.published(UNITS)) == (False, [(2,)])
    (templates / "report.html").write_text("{{ nonsense }}")
    assert failed_checks(materialise(case, "results.reports", reports=True)) == {"all_reports_made": "ERROR"}
