"""Predict each model's design estimate from its design files, or list their bad rows and mistakes.

`clean.model_settings` is built from this, so that all that reads a design estimate there gets the prediction.
"""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import polars as pl

from pipeline.common.parts import parts_from
from pipeline.common.remarks import Remark
from pipeline.common.spelling import model_key
from pipeline.ingest.load.design_files import PARTS_LIST, SYSTEM_MODEL
from pipeline.stats.estimate import OK
from pipeline.store import database
from pipeline.store.remarks import write_remarks
from pipeline.store.tables import (
    FILE,
    FILE_ID,
    LINE,
    MODEL,
    ROW_ID,
    SHEET,
    STATUS,
    Table,
    count,
    flag,
    number,
    text,
)

BAD_ROWS = Remark("bad_rows", "the parts list has rejected rows; mend them")
NAMELESS_ROW = Remark(
    "nameless_row", "a rejected row of a parts list names no model, and may be this one's; mend it"
)
REFUSED_VERSION = Remark(
    "refused_version", "the latest version of the parts list is refused; mend it or forget it"
)
REFUSED_FILE = Remark(
    "refused_file", "a refused design file may hold this model's parts; mend it or forget it"
)
BROKEN_SYSTEM = Remark("broken_system", "the system model has a mistake; mend it")
NAMELESS_SYSTEM = Remark(
    "nameless_system", "a broken system model names no model, and may be this one's; mend it"
)
STRAY_SYSTEM = Remark("stray_system", "a system model fits no parts list, and may be this one's; mend it")
NO_PARTS = Remark("no_parts", "there is no parts list or block diagram")
NO_RATES = Remark("no_rates", "the parts list has no fitted part with a rate above 0")
NOT_TIME = Remark(
    "rated_life_not_time",
    "the rated life is not a time, so the prediction is no estimate for it; set design_reliability",
)
EXTREME = Remark(
    "extreme_prediction",
    "the predicted reliability rounds to 0 or 1, which no bound can start from; check the rates",
)

_ROUNDING = 1e-12
_SIDE_STUDIES = {"tolerances", "stress_strength", "cascade", "maintenance", "cost"}

DESIGNS = Table(
    "staging.designs",
    "One row per model with a parts list or a system model.",
    (
        MODEL,
        STATUS,
        number("hours", "The age at which its reliability is predicted."),
        flag("is_whole", "No row of its parts list is known or feared to be missing."),
        count("system_id", "The `file_id` of its system model."),
        number("design_reliability", "The predicted reliability over the rated life."),
    ),
)
DESIGN_ROWS = Table(
    "staging.design_rows",
    "One row per row of a parts list or a simulator table.",
    (
        *(ROW_ID, FILE_ID, SHEET, LINE, MODEL),
        text("outcome", "`used`, `rejected`, or `duplicate` if a later version of the file replaces it."),
        text("reason", "Why it is rejected, and how to fix it."),
    ),
)
DESIGN_MISTAKES = Table(
    "clean.design_mistakes",
    "One row per mistake in a system model, or in a parts list as a whole.",
    (
        *(FILE_ID, FILE, MODEL),
        text("key", "The dotted key or the line at fault; empty for the whole file."),
        text("mistake", "The cause, and how to fix it."),
    ),
)
TABLES = tuple(replace(table, group="design_prediction") for table in (DESIGNS, DESIGN_ROWS, DESIGN_MISTAKES))

Row = dict[str, Any]

_FILES = """
    select design_files.*, model, problem, status, needs_mending
    from raw.design_files join raw.files using (file_id) left join clean.model_names using (spelling)
    where is_latest order by file_id
"""
_ROWS = """
    select design.* exclude (problem, figures), file, model, form, is_latest,
           coalesce(design.problem, if(form = 'parts list', model_names.problem, null)) as reason
    from staging.design
    join raw.design_files using (file_id)
    left join clean.model_names on model_names.spelling = coalesce(design.spelling, design_files.spelling)
    order by row_id
"""
_LIVES = 'select model, design_hours, "year" is not null as is_rated_life from staging.configured_settings'
QUERIES = (_FILES, _ROWS, _LIVES)


def write_designs(db: database.Connection) -> None:
    designs: list[Row] = []
    mistakes: list[Row] = []
    outcomes = pl.DataFrame()
    if database.row_count(db, "raw.design_files"):
        rows, files = db.sql(_ROWS).pl(), db.sql(_FILES).pl().to_dicts()
        lives = {model: life for model, *life in db.execute(_LIVES).fetchall()}
        checker = _Checker(rows, files)
        designs = [checker.design(model, *lives[model]) for model in checker.models]
        mistakes = checker.mistakes
        reason = pl.col("row_id").replace_strict(
            checker.reasons, default=pl.col("reason"), return_dtype=pl.String
        )
        outcomes = rows.with_columns(reason=pl.when("is_latest").then(reason)).select(
            *("row_id", "file_id", "sheet", "line", "model", "reason"),
            outcome=pl.when(~pl.col("is_latest"))
            .then(pl.lit("duplicate"))
            .when(pl.col("reason").is_null())
            .then(pl.lit("used"))
            .otherwise(pl.lit("rejected")),
        )
    database.write(db, DESIGNS, checked := pl.DataFrame(designs, infer_schema_length=None))
    write_remarks(db, DESIGNS.name, checked, (design["status"] for design in designs))
    database.write(db, DESIGN_ROWS, outcomes)
    database.write(db, DESIGN_MISTAKES, pl.DataFrame(mistakes, infer_schema_length=None))


class _Checker:
    def __init__(self, rows: pl.DataFrame, files: list[Row]) -> None:
        self.mistakes: list[Row] = []
        self.reasons: dict[int, str] = {}
        self._parts: dict[str | None, list[Row]] = defaultdict(list)
        self._systems: dict[str | None, list[Row]] = defaultdict(list)
        self._gaps: dict[str | None, str] = {}
        """The reason why a model's files may be incomplete; under None, why any model's may be."""
        listed = rows.filter(pl.col("form") == PARTS_LIST)
        for row in listed.filter("is_latest").iter_rows(named=True):
            self._parts[row["model"]].append(row)
        if None in self._parts:
            self._gaps[None] = NAMELESS_ROW
        for file in files:
            if file["form"] == SYSTEM_MODEL:
                self._systems[file["model"]].append(file)
            elif file["status"] == "refused" and file["needs_mending"]:
                earlier = listed.filter(pl.col("file") == file["file"])["model"].drop_nulls()
                self._gaps |= dict.fromkeys(earlier, REFUSED_VERSION)
                if earlier.is_empty() and file["form"] == PARTS_LIST:
                    self._gaps[None] = REFUSED_FILE
        for file in self._systems.get(None, ()):
            self._flag_nameless(file)
        self._has_stray_system = False
        names = filter(None, {*self._parts, *self._systems, *self._gaps})
        # Those without parts go first: a system model among them may only have misspelt another's name.
        self.models = sorted(names, key=lambda model: (model in self._parts, model))

    def design(self, model: str, hours: float, is_rated_life: bool) -> Row:
        from pipeline.design.estimate import estimate

        rows, systems = self._parts[model], self._systems[model]
        self._reject_repeats(rows)
        sound = [row for row in rows if not row["reason"] and row["row_id"] not in self.reasons]
        for file in systems[:-1]:
            fix = "A model has one: merge them, and take the other out with `fieldlife forget`."
            self._flag(file, "model", f"{systems[-1]['file']} is for the same model. {fix}")
        gap = (
            self._gaps.get(model)
            or (BAD_ROWS if len(sound) < len(rows) else None)
            or (BROKEN_SYSTEM if len(systems) > 1 else None)
            or self._gaps.get(None)
            or (STRAY_SYSTEM if self._has_stray_system and not systems else None)
        )
        found = estimate(
            parts_from(sound), systems[-1]["content"] if systems else b"", hours, is_whole=not gap
        )
        for problem in found.system_problems:
            self._flag(systems[-1], problem.key, problem.message)
        for problem in found.part_problems:
            if isinstance(row_id := problem.source, int):
                self.reasons[row_id] = f"{self.reasons.get(row_id, '')} {problem}".strip()
            else:
                self._flag(rows[0], problem.key, problem.message)

        reliability = found.reliability.reliability if found.reliability else 0
        if gap:
            status = gap
        elif found.part_problems:
            status = NO_RATES if found.part_problems[0].source is None else BAD_ROWS
        elif found.system and not rows and not found.system.diagram:
            status, tables = NO_PARTS, found.system.model_fields_set
            if "conditions" in tables or not tables & _SIDE_STUDIES:
                self._has_stray_system = True
                self._flag(
                    systems[-1], "model", f'no parts list has the model "{model}". Add one, or set model.'
                )
        elif not found.reliability:
            status = BROKEN_SYSTEM
            self._has_stray_system |= not rows
        elif not is_rated_life:
            status = NOT_TIME
        else:
            status = OK if _ROUNDING < reliability < 1 - _ROUNDING else EXTREME
        return {
            "model": model,
            "status": status,
            "hours": hours,
            "is_whole": not gap and not found.part_problems,
            "system_id": systems[-1]["file_id"] if systems else None,
            "design_reliability": reliability if status == OK else None,
        }

    def _reject_repeats(self, rows: list[Row]) -> None:
        seen: dict[str, Row] = {}
        for row in rows:
            for name in (row["members"] or "").splitlines():
                if (first := seen.get(model_key(name) or name)) and not row["reason"]:
                    self.reasons[row["row_id"]] = (
                        f"{name} is listed twice, first in {first['file']}, line {first['line']}. "
                        "List it once or rename it; if that file is outdated, use `fieldlife forget`."
                    )
                seen.setdefault(model_key(name) or name, row)

    def _flag_nameless(self, file: Row) -> None:
        from pipeline.design.system_model import parse_system_model

        self._gaps[None] = NAMELESS_SYSTEM
        problems = parse_system_model(file["content"], "").problems
        for problem in problems:
            self._flag(file, problem.key, problem.message)
        if file["problem"] or not problems:
            self._flag(file, "model", file["problem"] or "has no letter or digit. Name the model.")

    def _flag(self, file: Row, key: str, mistake: str) -> None:
        self.mistakes.append(
            {n: file[n] for n in ("file_id", "file", "model")} | {"key": key, "mistake": mistake}
        )
