"""Turns each model's records into the result tables. A module with a `TABLE` is a method.

It has a `compute` too, and may have `INPUTS`; see `Method`.
"""

from importlib import import_module
from pkgutil import walk_packages

from pipeline.results.helpers.method import Method

__all__ = ["METHODS", "Method"]

_MODULES = [import_module(module.name) for module in walk_packages(__path__, f"{__name__}.")]
METHODS = tuple(
    Method(module.TABLE, module.compute, getattr(module, "INPUTS", {}))
    for module in _MODULES
    if hasattr(module, "TABLE")
)
