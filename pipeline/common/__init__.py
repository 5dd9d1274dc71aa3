"""Provide the small definitions and helpers that several packages share."""
