"""Run the nightly job: `assets/` wires it into Dagster, and `steps/` holds the work of each asset."""
