"""Evaluate reliability block diagrams."""
