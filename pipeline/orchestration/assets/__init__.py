"""Dagster wiring only: assets, their checks, the job, its schedule and its resource."""
