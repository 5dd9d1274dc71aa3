"""Write the modules' keywords, and the rules for matching them, as tables."""

import polars as pl

from pipeline.common.spelling import BASIC_LOOK_ALIKES, tidy
from pipeline.common.words import word_lists
from pipeline.config.modules import Modules
from pipeline.ingest.vocabulary import SAME_LETTERS
from pipeline.store import database
from pipeline.store.tables import Column, Table, flag, text

MODULE_KEYWORDS = Table(
    "clean.module_keywords",
    "One row per word or phrase that names a module.",
    (
        text("keyword", "Matches as whole words, whatever their case and the punctuation between them."),
        text("module", "The module that it names."),
        flag("is_configured", "It comes from `fieldlife.toml`, and so overrules a built-in one."),
    ),
)
WORD_RULES = Table(
    "staging.word_rules",
    "One row, with what SQL needs to know of the input languages to match keywords.",
    (
        text("letters", "The capitals that are compared as other ones."),
        text("compared_as", "Those other capitals, in the same order."),
        Column("conjunctions", "The words that may join modules, as they are compared.", "VARCHAR[]"),
    ),
)
KEYWORD_TABLES = (MODULE_KEYWORDS, WORD_RULES)


def write_module_keywords(db: database.Connection, modules: Modules) -> None:
    built_in = word_lists("modules")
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
    same = BASIC_LOOK_ALIKES | SAME_LETTERS
    joining = [word.upper().translate(str.maketrans(same)) for word in word_lists("cells")["conjunctions"]]
    rules = {"letters": "".join(same), "compared_as": "".join(same.values()), "conjunctions": joining}
    database.write(db, WORD_RULES, pl.DataFrame([rules]))
