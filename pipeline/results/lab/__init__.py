"""Analyse accelerated tests and inspection data, with a module for each table."""
