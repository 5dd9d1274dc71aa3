"""Whether Weibull is the right law: its rivals, and what its shape says."""
