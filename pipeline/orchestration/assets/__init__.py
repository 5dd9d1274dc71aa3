"""Wire the run's steps into Dagster: assets, checks, the job and its resource."""
