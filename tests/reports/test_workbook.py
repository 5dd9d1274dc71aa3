import zipfile
from datetime import date, datetime
from io import BytesIO

import fastexcel
import pytest

from pipeline.reports.data.redaction import Censor
from pipeline.reports.workbook import tables as workbook_tables
from pipeline.reports.workbook.document import render_workbook
from pipeline.reports.workbook.tables import WorkbookTables
from pipeline.reports.workbook.xlsx import Sheet, xlsx
from tests.reports.fleet import MODELS


def sheets(data):
    book = fastexcel.read_excel(data)
    return {name: book.load_sheet(name).to_polars() for name in book.sheet_names}


def workbook(db, *models):
    return render_workbook(WorkbookTables(db).extracts(models))


@pytest.fixture
def db(case):
    case.db.begin()
    yield case.db
    case.db.rollback()


def test_it_holds_these_models_rows_and_describes_every_column(case):
    data = workbook(case.db, "Worn", "Sound")
    book = sheets(data)
    about = book.pop("About")
    assert {"life", "kaplan_meier", "monthly_bound", "gamma_bayes", "forecast", "safety_update"} < book.keys()
    assert {model for sheet in book.values() for model in sheet["model"]} == {"Worn", "Sound"}
    described = set(about.drop_nulls("holds").select("sheet", "column").rows())
    assert described >= {(name, c) for name in book.keys() - {"nevada_chart"} for c in book[name].columns}
    assert book["models"].select("units", "first_in_service").row(0) == (3000, datetime(2021, 1, 15))
    assert book["rejected_rows"].columns == ["model", "file", "sheet", "line", "reason"]
    assert data == workbook(case.db, "Sound", "Worn")


def test_the_nevada_chart_puts_each_failure_under_its_month(case):
    sound, worn = sheets(workbook(case.db, "Worn", "Sound"))["nevada_chart"].to_dicts()
    months = "select strftime(return_month, '%Y-%m'), failures from results.nevada where model = 'Worn'"
    assert {key: n for key, n in worn.items() if key[0].isdigit() and n} == dict(case.rows(months))
    assert not any(n for key, n in sound.items() if key[0].isdigit())


@pytest.mark.parametrize("model", MODELS)
def test_any_model_has_a_workbook_of_its_own(case, model):
    assert sheets(workbook(case.db, model))["models"]["model"].to_list() == [model]


def test_a_new_table_comes_in_by_itself_even_for_a_model_without_field_records(db):
    before = WorkbookTables(db).digest(["Worn"])
    db.execute(f"create table results.{'x' * 40} as select 'Lab' as model, 1.5 as energy")
    (name,) = sheets(workbook(db, "Lab")).keys() - {"About"}
    assert len(name) == 31
    assert WorkbookTables(db).digest(["Worn"]) != before


def test_only_its_own_rows_change_the_digest(db):
    before = [WorkbookTables(db).digest([model]) for model in ("Worn", "Sound")]
    db.execute("update results.exponential set rate = 1 where model = 'Worn'")
    assert [WorkbookTables(db).digest([model]) in before for model in ("Worn", "Sound")] == [False, True]


def test_a_cut_falls_between_models_and_is_said(db, monkeypatch):
    db.execute("create table results.long as from (values ('Dead'), ('Worn')) as t(model), range(8000)")
    monkeypatch.setattr(workbook_tables, "MOST_CELLS", 34_000)
    book = sheets(workbook(db, "Dead", "Worn"))
    (cut,) = [text for text in book["About"]["holds"] if text and "is cut" in text]
    assert "8,000 of 16,000 rows" in cut
    assert set(book["long"]["model"].drop_nulls()) == {"Dead", cut}


def test_text_is_never_a_formula_a_link_or_markup():
    texts = ["=1+1", "{=A1}", "https://maker.test", "mailto:a@maker.test", "007", "<r><f>&</r>"]
    data = xlsx([Sheet("S", ["=heading"], [[text] for text in [*texts, "x" * 40_000, date(1850, 1, 2)]])])
    read = [text.strip() for text in sheets(data)["S"]["=heading"]]
    assert read == [*texts, "x" * 32_767, "1850-01-02"]
    page = zipfile.ZipFile(BytesIO(data)).read("xl/worksheets/sheet1.xml")
    assert [tag in page for tag in (b"<f", b"<hyperlink", b"<autoFilter", b"frozen")] == [0, 0, 1, 1]


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("sales/bp_a100_2024.csv", "sales/[…]_2024.csv"),
        ('status "за ВР-А100"', 'status "за […]"'),
        ("BPA100export, BP A100 Plus, BP A1000", "[…]export, BP A100 Plus, BP A1000"),
    ],
)
def test_another_models_name_is_found_however_it_is_spelt(text, shown):
    assert Censor([("own", "BP A100 Plus"), ("sibling", "BP A100")])(text, ["own"]) == shown
