"""Statuses and notes reach reports as codes and values, beside their published text."""

import pickle

import polars as pl

from pipeline.common.remarks import Remark
from pipeline.reports.wording.language import Language
from pipeline.results.helpers.method import method
from pipeline.results.helpers.notes import note, rough_fit_note
from pipeline.results.helpers.runner import MethodRunner
from pipeline.stats.estimate import NO_EXPOSURE
from pipeline.store import database
from pipeline.store.remarks import read_remarks, write_remarks
from pipeline.store.tables import STATUS
from tests.reports.fleet import MODELS, assert_translated, fleet, job

RU = Language("ru")


def test_every_remark_in_a_warehouse_is_translated(case):
    assert_translated(case.db, MODELS)


def test_a_remark_is_text_and_pickles_with_its_values():
    joined = pickle.loads(pickle.dumps(note(rough_fit_note(1200), None, Remark("end", "The end."))))
    assert joined == "With fewer than 1,200 failures the fit and its limits are rough. The end."
    assert RU.remark(joined, without=["end"]) == ["Если отказов меньше 1\xa0200, оценка и её границы грубы."]
    assert pickle.loads(pickle.dumps(NO_EXPOSURE)).status == "no unit has any time in service yet"


def test_undeclared_text_is_shown_as_it_is():
    assert RU.remark("my own {reason}") == ["my own {reason}"]


def test_a_value_is_not_taken_for_a_placeholder_or_a_sentence(case):
    (row,) = job(case, "Bench").facts.rows("exponential")
    assert RU.remark(row["note"])[-1].endswith("($\\rev{$).")
    remark = Remark("odd", "In {unit}.", unit="{unit}. Far beyond")
    assert [remark] == RU.remark(remark) == ["In {unit}. Far beyond."]


def test_a_kept_table_keeps_its_remarks_when_their_source_is_rebuilt():
    db, first, second = database.connect(), rough_fit_note(1), rough_fit_note(2)
    write_remarks(db, "results.source", pl.DataFrame({"note": [first]}), [first])
    write_remarks(db, "results.copy", pl.DataFrame({"note": [str(first)]}), [])
    write_remarks(db, "results.source", pl.DataFrame({"note": [second]}), [second])
    assert [read_remarks(db)[text].sentences for text in (first, second)] == [
        first.sentences,
        second.sentences,
    ]
    write_remarks(db, "results.copy", pl.DataFrame({"note": [None]}), [])
    assert first not in read_remarks(db)


def test_an_errors_message_is_published_but_not_reported(tmp_path):
    broken = method("results.x", "One row per model.", STATUS, group="x")(lambda _: {}["Secret"])
    db = fleet(tmp_path).build().db
    MethodRunner(db, [broken]).run(broken)
    ((status,),) = db.execute("select distinct status from results.x").fetchall()
    assert status == "an unexpected error stopped this estimate (KeyError: 'Secret')"
    assert RU.remark(read_remarks(db)[status]) == ["расчёт прерван непредвиденной ошибкой (KeyError)"]
