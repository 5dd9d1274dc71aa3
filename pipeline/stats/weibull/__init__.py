"""Fit the two-parameter Weibull law by likelihood."""
