"""The modules' keywords as a table."""

import tomllib
from importlib.resources import files

import polars as pl

from pipeline.common.spelling import tidy
from pipeline.config.modules import Modules
from pipeline.store import database
from pipeline.store.tables import Table, flag, text

MODULE_KEYWORDS = Table(
    "clean.module_keywords",
    "One row per word or phrase that names a module.",
    (
        text("keyword", "Matches as whole words, whatever their case and the punctuation between them."),
        text("module", "The module that it names."),
        flag("is_configured", "It comes from `fieldlife.toml`, and so overrules a built-in one."),
    ),
)


def write_module_keywords(db: database.Connection, modules: Modules) -> None:
    built_in = tomllib.loads((files("pipeline.ingest.load") / "modules.toml").read_text("utf-8"))
    if not modules.built_in:
        built_in = {"other": built_in["other"]}
    # A configured module that claims a built-in one's name takes over its other keywords too.
    heirs = {word.casefold(): name for name, words in modules.keywords.items() for word in (name, *words)}
    rows = [
        {"keyword": keyword, "module": tidy(heirs.get(module, module)), "is_configured": is_configured}
        for is_configured, listed in ((False, built_in), (True, modules.keywords))
        for module, keywords in listed.items()
        for keyword in (module, *keywords)
    ]
    database.write(db, MODULE_KEYWORDS, pl.DataFrame(rows))
