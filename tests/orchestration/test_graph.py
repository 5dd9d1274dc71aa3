"""The asset graph, and runs of it as the UI starts them."""

import dagster as dg
import pytest

from pipeline.config.delivery import Schedule
from pipeline.definitions import build_definitions
from pipeline.ingest.load.settings import TABLES as SETTINGS
from pipeline.orchestration.assets.job import ASSETS, NIGHTLY
from pipeline.orchestration.assets.resource import NightResource
from pipeline.orchestration.assets.step import asset_key
from pipeline.orchestration.graph import RECIPES
from pipeline.store import database

EXPORT = """\
model,serial,received,in_service,status
A,1,2020-02-01,2020-01-01,repair
A,2,2020-03-01,2020-01-01,test
"""
MORE = EXPORT + "A,3,2020-03-01,2020-01-01,repair\n"
UNITS = "select units from results.models"


def definitions(case):
    return build_definitions(NightResource(home=str(case.home.root), reports=False), Schedule())


def materialise(case, *names):
    job = definitions(case).resolve_job_def(NIGHTLY.name)
    return job.execute_in_process(asset_selection=list(map(asset_key, names)) or None, raise_on_error=False)


def test_every_asset_is_described_and_comes_before_publishing_or_after_it(case):
    graph = definitions(case).resolve_asset_graph()
    publish = dg.AssetSelection.assets(asset_key("publish.warehouse"))
    assert (publish.upstream() | publish.downstream()).resolve(graph) == graph.get_all_asset_keys()
    settings = dg.AssetSelection.assets(*(asset_key(table.name) for table in SETTINGS))
    assert settings.downstream().resolve(graph) >= set(map(asset_key, RECIPES))
    assert all(spec.description for asset in ASSETS for spec in asset.specs)
    assert graph.all_group_names == {"raw", "clean", "results", "reports", "publish", "mail"}


def test_an_empty_home_runs_and_tables_have_counts_and_previews(case):
    result = materialise(case)
    assert result.success
    tables = [e.materialization.metadata for e in result.get_asset_materialization_events()]
    counts = {m["dagster/table_name"].value: m["dagster/row_count"].value for m in tables if "preview" in m}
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
    assert check in [e.check_name for e in result.get_asset_check_evaluations() if not e.passed]
    assert case.home.warehouse.read_bytes() == b"the last good warehouse"
    assert not list((case.home.state / "generations").iterdir())


def test_part_of_the_graph_is_a_trial_unless_all_that_follows_is_rebuilt(case):
    case.put("service/a.csv", EXPORT)
    result = materialise(case)
    assert [e.check_name for e in result.get_asset_check_evaluations() if not e.passed] == [
        "no_centre_silent"
    ]
    published = case.home.warehouse.readlink()
    case.put("service/a.csv", MORE)
    assert materialise(case, "results.weibull").success
    assert not materialise(case, "clean.life", "publish.warehouse").success
    assert case.home.warehouse.readlink() == published
    assert materialise(case, "results.reports", "results.overviews", "publish.warehouse").success
    assert case.published(UNITS) == [(2,)]
