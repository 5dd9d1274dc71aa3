"""The two-parameter Weibull law, and its fits by likelihood."""
