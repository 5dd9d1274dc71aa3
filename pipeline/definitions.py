"""Offer Fieldlife's assets, job and schedule to Dagster, in `fieldlife serve` or a company's own."""

import os
from pathlib import Path

import dagster as dg

from pipeline.config import load_config
from pipeline.config.delivery import Schedule
from pipeline.orchestration.assets.catalogue import ASSETS
from pipeline.orchestration.assets.job import NIGHTLY, build_definitions
from pipeline.orchestration.assets.resource import FieldlifeResource
from pipeline.store.home import Home

__all__ = ["ASSETS", "NIGHTLY", "FieldlifeResource", "NightResource", "build_definitions", "defs"]

NightResource = FieldlifeResource
"""The resource's name in release 0.1, which stays for the programs that use it."""


@dg.definitions
def defs() -> dg.Definitions:
    """Return the definitions for the home that FIELDLIFE_HOME names.

    `serve` passes the schedule on, so that a later slip in the configuration fails a run that can be seen,
    instead of unloading the schedule.
    """
    home = Home(Path(os.environ.get("FIELDLIFE_HOME", "warehouse")).resolve())
    passed = os.environ.get("FIELDLIFE_SCHEDULE")
    schedule = Schedule.model_validate_json(passed) if passed else load_config(home.config_file).schedule
    return build_definitions(FieldlifeResource(home=str(home.root)), schedule)
