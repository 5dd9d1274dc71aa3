"""Predict each design's reliability and compare it with the field, with a module for each table."""
