"""Decide which spellings are one model, and what that model is called."""

from collections import defaultdict

import polars as pl

from pipeline.common.spelling import model_key, tidy
from pipeline.config import Config
from pipeline.store import database
from pipeline.store.tables import MODEL, Table, count, flag, text

MODEL_NAMES = Table(
    "clean.model_names",
    "One row per spelling of a model in any file.",
    (
        text("spelling", "The name as a file has it."),
        MODEL,
        text("model_key", "The display name without case, spaces and punctuation."),
        flag("is_declared", "The model has a table in `fieldlife.toml`."),
        count("row_count", "Rows with this spelling."),
        text("problem", "Why the spelling names no one model."),
    ),
)


def write_model_names(db: database.Connection, config: Config) -> None:
    commonest_first = db.execute("""
        select spelling, count(*)
        from (
            select spelling, true as is_record from staging.service
            union all select spelling, true from staging.sales
            union all select spelling, true from staging.life
            union all select spelling, false from raw.design_files where content is not null
            union all select spelling, false from staging.design
                where file_id in (select file_id from raw.design_files where is_latest)
                or file_id in (
                    select file_id from raw.design_files
                    where file in (select file from raw.files where needs_mending)
                )
        )
        where spelling is not null
        group by spelling
        -- A long parts list must not rename a model that the field has named.
        order by count(*) filter (is_record) desc, count(*) desc, spelling
    """).fetchall()
    groups = defaultdict(list)
    for spelling, rows in commonest_first:
        if model_key(spelling):
            groups[config.declarations.identity(spelling)].append((spelling, rows))
    names = []
    for group in groups.values():
        commonest = group[0][0]
        declared = config.declarations.candidates(commonest)
        model = tidy(declared[0]) if declared else commonest
        for spelling, rows in group:
            name = {"spelling": spelling, "row_count": rows, "is_declared": bool(declared)}
            if len(declared) > 1:
                choices = " or ".join(f'"{choice}"' for choice in declared)
                name["problem"] = f'The model "{spelling}" may be {choices}. Add it to the aliases of one.'
            else:
                name |= {"model": model, "model_key": model_key(model)}
            names.append(name)
    database.write(db, MODEL_NAMES, pl.DataFrame(names, infer_schema_length=None))
