"""Read what the reports show from the warehouse, as plain data."""
