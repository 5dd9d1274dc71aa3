"""Simulate a manufacturer's fleet, and the files that its service centres would send."""
