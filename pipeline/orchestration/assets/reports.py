"""The asset that renders each model's PDF."""

from pipeline.orchestration.assets.step import table_step
from pipeline.orchestration.assets.tables import TABLES
from pipeline.orchestration.steps.reports import TABLE, issue_reports
from pipeline.reports.data.queries import CLEAN_TABLES

__all__ = ["REPORTS", "TABLE"]

# All of them, shown or not, so that any failed check keeps reports from being issued.
_RESULTS = [".".join(key.path) for asset in TABLES for key in asset.keys if key.path[0] == TABLE.layer]

REPORTS = table_step(
    "reports.pdf", [TABLE], [*_RESULTS, *CLEAN_TABLES], issue_reports, kind="weasyprint", group="reports"
)
