"""Estimate reliability from field records and life data, with a module for each table."""
