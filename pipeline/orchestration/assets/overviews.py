"""The asset that makes each recipient's portfolio and workbook."""

from pipeline.orchestration.assets.reports import TABLE as REPORTS
from pipeline.orchestration.assets.step import table_step
from pipeline.orchestration.steps.overviews import TABLE, issue_overviews

__all__ = ["OVERVIEWS", "TABLE"]

# The reports wait for every results table, so this need not name them again.
_READS = (REPORTS.name, "clean.life", "clean.lab_life", "clean.rejected_rows", "clean.model_names")

OVERVIEWS = table_step(
    "reports.overviews", [TABLE], _READS, issue_overviews, kind="weasyprint", group="reports"
)
