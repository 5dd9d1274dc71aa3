"""Lab tests: inspection data, acceleration and test plans."""
