"""Turns each model's records into the result tables. A module with a `TABLE` is a method.

It has a `compute` too, and may have `INPUTS`; see `Method`.
"""

from importlib import import_module
from pkgutil import iter_modules

from pipeline.results.method import Method

__all__ = ["METHODS", "Method"]

_MODULES = [import_module(f"{__name__}.{module.name}") for module in iter_modules(__path__)]
METHODS = tuple(
    Method(module.TABLE, module.compute, getattr(module, "INPUTS", {}))
    for module in _MODULES
    if hasattr(module, "TABLE")
)
