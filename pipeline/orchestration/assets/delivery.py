"""The assets that take results out: the published warehouse and the rejected rows."""

from collections.abc import Iterable

import dagster as dg

from pipeline.errors import FieldlifeError
from pipeline.orchestration.assets.landing import LANDING
from pipeline.orchestration.assets.overviews import OVERVIEWS
from pipeline.orchestration.assets.reports import REPORTS
from pipeline.orchestration.assets.step import Metadata, action_step
from pipeline.orchestration.assets.tables import TABLES
from pipeline.orchestration.context import Night
from pipeline.orchestration.steps.summary import summarise
from pipeline.reports.workbook.rejected import write_rejected_workbooks


def _name(key: dg.AssetKey) -> str:
    return ".".join(key.path)


def _reads(assets: Iterable[dg.AssetsDefinition]) -> dict[str, set[str]]:
    return {
        _name(spec.key): {_name(dep.asset_key) for dep in spec.deps}
        for asset in assets
        for spec in asset.specs
    }


def _last(reads: dict[str, set[str]]) -> set[str]:
    """The assets that no other reads: what waits for them waits for all."""
    return reads.keys() - set().union(*reads.values())


_BUILT = _reads([*LANDING, *TABLES, REPORTS, OVERVIEWS])


def _publish(night: Night) -> Metadata:
    if stale := [
        name for name, reads in _BUILT.items() if name not in night.rebuilt and reads & night.rebuilt
    ]:
        raise FieldlifeError(
            f"Nothing is published, since {stale[0]} would be older than the tables that it is made from. "
            "Select everything downstream too."
        )
    night.stop_making()
    is_changed = night.build.publish()
    night.outcome.is_published = True
    night.outcome.done["Warehouse"] = f"{night.home.warehouse}{'' if is_changed else ' (unchanged)'}"
    summarise(night)
    return {"path": dg.MetadataValue.path(night.home.warehouse), "changed": is_changed}


def _rejected(night: Night) -> Metadata:
    workbooks = write_rejected_workbooks(night.db, night.home.rejected)
    return {"workbooks": [path.name for path in workbooks]}


DELIVERY = (
    action_step(
        "publish.warehouse",
        "`fieldlife.duckdb`, swapped in once every check has passed. Until then a run works on a copy.",
        _last(_BUILT),
        _publish,
        priority=-1,  # After the others, even where a selection leaves out the steps that link them.
    ),
    action_step(
        "publish.rejected_rows",
        "A workbook of rejected rows for each centre, in `rejected/`, to send back.",
        ["publish.warehouse"],
        _rejected,
    ),
)
