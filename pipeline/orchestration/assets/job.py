"""The nightly job: every asset."""

import dagster as dg

from pipeline.orchestration.assets.delivery import DELIVERY
from pipeline.orchestration.assets.landing import LANDING
from pipeline.orchestration.assets.mail import MAIL
from pipeline.orchestration.assets.overviews import OVERVIEWS
from pipeline.orchestration.assets.reports import REPORTS
from pipeline.orchestration.assets.tables import TABLES

ASSETS = (*LANDING, *TABLES, REPORTS, OVERVIEWS, *DELIVERY, MAIL)


def console_at(level: str) -> dict[str, object]:
    """The run configuration that limits what Dagster prints. The run's history gets everything."""
    return {"loggers": {"console": {"config": {"log_level": level}}}}


NIGHTLY = dg.define_asset_job(
    "nightly", description="Exports in; the warehouse and mailed reports out.", config=console_at("INFO")
)
