"""Fieldlife: field reliability from service centres' spreadsheets."""

__version__ = "0.1.0"
