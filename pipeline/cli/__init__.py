"""Provide the `fieldlife` command. A command's module is imported only to run it, so `--help` is quick."""

from pipeline.cli.arguments import app, main

__all__ = ["app", "main"]
