"""The nightly job: every asset."""

import dagster as dg

from pipeline.assets.delivery import DELIVERY
from pipeline.assets.landing import LANDING
from pipeline.assets.mail import MAIL
from pipeline.assets.reports import REPORTS
from pipeline.assets.tables import TABLES

ASSETS = (*LANDING, *TABLES, REPORTS, *DELIVERY, MAIL)
NIGHTLY = dg.define_asset_job("nightly", description="Exports in; the warehouse and mailed reports out.")
