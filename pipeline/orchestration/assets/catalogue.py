"""Declare every asset, and the step of the job that makes it."""

from collections import defaultdict
from functools import partial

from pipeline.ingest.load import raw_tables, settings
from pipeline.orchestration.assets.checks import nothing_left_undone, unfinished_check
from pipeline.orchestration.assets.step import Task, action_task, group_of, step, table_task
from pipeline.orchestration.graph import RECIPES, in_order
from pipeline.orchestration.steps import load, mail, overviews, publish, reports
from pipeline.orchestration.steps.tables import update_tables
from pipeline.reports.data.queries import CLEAN_TABLES

PUBLISH = "publish.warehouse"


def _recipe_tasks() -> dict[str, list[Task]]:
    """Return a step's tasks for each group of tables. A step for each table would cost seconds a run."""
    groups = defaultdict(list)
    for recipe in in_order(*RECIPES):
        task = table_task(recipe.tables, recipe.reads, partial(update_tables, recipe), recipe.kind)
        groups[f"{group_of(recipe.tables[0])}_tables"].append(task)
    return groups


_ARCHIVE = action_task(
    "raw.archive",
    "Every file ever put in the inbox, kept by content hash.",
    (),
    load.archive_inbox,
    unfinished_check("all_files_archived", "No file of the inbox is refused."),
)
_READ = table_task(raw_tables.TABLES, [_ARCHIVE.name], load.read_files, "polars")
_SETTINGS = table_task(settings.TABLES, settings.READS, load.load_settings, "python")
_REPORTS = table_task(
    [reports.TABLE],
    # All results, shown or not, so that any blocking check that fails keeps reports from being issued.
    [*(name for name in RECIPES if name.startswith("results.")), *CLEAN_TABLES],
    reports.issue_reports,
    "weasyprint",
    unfinished_check("all_reports_made", "Every model's report is written."),
    name="reports.pdf",
)
_OVERVIEWS = table_task(
    [overviews.TABLE],
    # The reports wait for every results table, so this need not name them again.
    [reports.TABLE.name, "clean.life", "clean.lab_life", "clean.rejected_rows", "clean.model_names"],
    overviews.issue_overviews,
    "weasyprint",
    unfinished_check("all_overviews_made", "Every portfolio and workbook is written."),
    name="reports.overviews",
)
_BUILDING = {
    "archive": [_ARCHIVE],
    "read_files": [_READ],
    "settings": [_SETTINGS],
    **_recipe_tasks(),
    "reports": [_REPORTS],
    "overviews": [_OVERVIEWS],
}
_TASKS = [task for tasks in _BUILDING.values() for task in tasks]
DEPENDENCIES = {name: task.reads for task in _TASKS for name in task.specs}
"""What each asset reads, of those that come before publishing."""

_PUBLISH = action_task(
    PUBLISH,
    "`fieldlife.duckdb`, swapped in once every blocking check has passed. Until then a run works on a copy.",
    DEPENDENCIES.keys() - set().union(*DEPENDENCIES.values()),  # Waiting for the last ones waits for all.
    partial(publish.publish_warehouse, DEPENDENCIES),
)
_REJECTED = action_task(
    "publish.rejected_rows",
    "A workbook of rejected rows for each centre, in `rejected/`, to send back.",
    [PUBLISH],
    publish.write_rejected_rows,
)
_MAIL = action_task(
    "mail.sent",
    "One mail to each recipient who is due, with their own models. What can't be sent waits in `outbox/`.",
    [PUBLISH],
    mail.mail_reports,
    unfinished_check("no_mail_waiting", "The mail server has taken every message."),
    nothing_left_undone,
)
# A low priority puts these last, even where a selection leaves out the assets that link them to the rest.
ASSETS = (
    *(step(name, tasks) for name, tasks in _BUILDING.items()),
    step("publish", [_PUBLISH], priority=-1),
    step("rejected_rows", [_REJECTED], priority=-2),
    step("mail", [_MAIL], priority=-3),
)
TASK_COUNT = len([*_TASKS, _PUBLISH, _REJECTED, _MAIL])


def is_trial(selected: frozenset[str]) -> bool:
    """Tell whether a run of these assets can't publish its tables."""
    made = {table.name for task in _TASKS if selected & task.specs.keys() for table in task.tables}
    return PUBLISH not in selected or bool(publish.stale_tables(DEPENDENCIES, made))
