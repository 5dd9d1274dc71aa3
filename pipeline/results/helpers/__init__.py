"""Provide what several result tables share. No module here is a table."""
