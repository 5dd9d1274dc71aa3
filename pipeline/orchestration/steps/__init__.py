"""Do the work of each asset, as plain functions of the run's context that need no Dagster."""
