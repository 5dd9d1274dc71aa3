"""Turn each model's records into the result tables. Every `@method` in this package declares one."""

from importlib import import_module
from pkgutil import walk_packages

from pipeline.results.helpers.method import Method

__all__ = ["METHODS", "Method"]

_MODULES = [import_module(module.name) for module in walk_packages(__path__, f"{__name__}.")]
METHODS = tuple(value for module in _MODULES for value in vars(module).values() if isinstance(value, Method))
