"""All that a release has offered to users' programs is still there.

`data/public_surface.txt` only grows. Before a release, add what is new: python -m tests.test_public_surface
"""

import ast
import inspect
import re
from importlib import import_module
from pathlib import Path
from pkgutil import walk_packages
from typing import get_args

import typer
from pydantic import BaseModel

import pipeline
from tests.paths import DATA

RELEASED = DATA / "public_surface.txt"
ROOT = Path(pipeline.__file__).parents[1]


def defined_in(module):
    """Its own public names, and its classes' public members."""
    tree = ast.parse(inspect.getsource(module))
    scopes = [("", tree), *((f"{n.name}.", n) for n in tree.body if isinstance(n, ast.ClassDef))]
    for prefix, scope in scopes:
        for node in scope.body:
            targets = getattr(node, "targets", [getattr(node, "target", node)])
            for part in (part for target in targets for part in getattr(target, "elts", [target])):
                name = getattr(part, "name", None) or getattr(part, "id", "_")
                if not name.startswith("_") and not prefix.startswith("_"):
                    yield prefix + name
    yield from getattr(module, "__all__", ())


def python():
    for name in ("pipeline.stats", "pipeline.design"):
        for found in (name, *(m.name for m in walk_packages(import_module(name).__path__, f"{name}."))):
            yield found, defined_in(import_module(found))
    for name in ("pipeline.ingest", "pipeline.config", "pipeline.cli", "pipeline.definitions"):
        yield name, import_module(name).__all__


def commands(command, name="fieldlife"):
    yield name, (option for parameter in command.params for option in parameter.opts if option[0] == "-")
    for word, subcommand in getattr(command, "commands", {}).items():
        yield from commands(subcommand, f"{name} {word}")


def keys(section, name="fieldlife.toml"):
    yield name, section.model_fields
    for key, field in section.model_fields.items():
        for kind in (field.annotation, *get_args(field.annotation)):
            if isinstance(kind, type) and issubclass(kind, BaseModel):
                yield from keys(kind, f"{name} {key}")


def tables():
    for section in (ROOT / "docs/tables.md").read_text("utf-8").split("\n### ")[1:]:
        yield section.split()[0], re.findall(r"(?m)^\| `(\w+)`", section)


def templates():
    for path in sorted((ROOT / "report_templates").rglob("*")):
        if path.suffix in (".html", ".txt", ".css"):
            parts = re.findall(r"\{%-? (?:block|macro) (\w+)", path.read_text("utf-8"))
            yield path.relative_to(ROOT).as_posix(), parts


def surface():
    cli = typer.main.get_command(import_module("pipeline.cli").app)
    parts = *python(), *commands(cli), *keys(import_module("pipeline.config").Config), *tables(), *templates()
    return {owner: set(names) for owner, names in parts}


def released():
    lines = (line.partition(":") for line in RELEASED.read_text("utf-8").splitlines())
    return {owner: set(names.split()) for owner, _, names in lines}


def test_nothing_that_was_released_is_gone():
    now, promised = surface(), released()
    assert promised.keys() - now.keys() == set()
    assert {owner: gone for owner, names in promised.items() if (gone := names - now[owner])} == {}


if __name__ == "__main__":
    both = released()
    for owner, names in surface().items():
        both.setdefault(owner, set()).update(names)
    RELEASED.write_text("".join(" ".join([f"{o}:", *sorted(n)]) + "\n" for o, n in both.items()), "utf-8")
