import zipfile

import fastexcel

from pipeline.reports.workbook.rejected import write_rejected_workbooks

HEAD = "Customer,model,serial,received,in_service,status\n"


def workbooks(case):
    case.build("clean.rejected_rows")
    return {path.name: path for path in write_rejected_workbooks(case.db, case.home.rejected)}


def test_a_centre_gets_its_own_rows_as_text_without_customers(case):
    shifted = "Quux, Zebedee,A,8,2020-02-01,2020-01-01,repair\n"
    case.put("service/varna/a.csv", HEAD + "Zebedee,A,007,2020-02-01,2020-01-01,=1+1\n" + shifted)
    case.put("service/Стара Загора/a.csv", HEAD + "Zebedee,A,2,never,2020-01-01,repair\n")
    case.put("service/sofia/a.csv", HEAD + "Zebedee,A,3,2020-02-01,2020-01-01,repair\n")
    found = workbooks(case)
    assert found.keys() == {"service-varna.xlsx", "service-Стара-Загора.xlsx"}
    row, _ = fastexcel.read_excel(found["service-varna.xlsx"]).load_sheet(0).to_polars().to_dicts()
    assert (row["file"], row["line"], row["serial"], row["status"]) == (
        "service/varna/a.csv",
        2,
        "007",
        "=1+1",
    )
    with zipfile.ZipFile(found["service-varna.xlsx"]) as book:
        assert not any(word in book.read(name) for name in book.namelist() for word in (b"<f>", b"Zebedee"))


def test_the_workbook_goes_once_the_rows_are_corrected(case):
    case.put("service/a.csv", HEAD + "Z,A,1,2020-02-01,2020-01-01,polished\n")
    assert workbooks(case).keys() == {"service.xlsx"}
    case.put("service/a.csv", HEAD + "Z,A,1,2020-02-01,2020-01-01,repair\n")
    assert workbooks(case) == {}
    assert not list(case.home.rejected.iterdir())
