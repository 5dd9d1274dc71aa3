"""Save tables in every supported form, and read them."""

import csv
import html
import io
import tomllib
from datetime import date
from functools import partial

import polars as pl
import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text

from pipeline.config import Config
from pipeline.errors import RefusedFile
from pipeline.ingest import read_file

TODAY = date(2020, 6, 10)
SERVICE = "model;serial;received;in_service;status;comment\n"


def read(content, kind="service", toml="", centre=""):
    data = content.encode() if isinstance(content, str) else content
    config = Config.model_validate(tomllib.loads(toml))
    path = "/".join(filter(None, [kind, centre, "a.csv"]))
    return read_file(data, kind=kind, path=path, centre=centre, config=config, today=TODAY)


def refused(content, kind="service", toml="", centre=""):
    with pytest.raises(RefusedFile) as caught:
        read(content, kind, toml, centre)
    assert caught.value.__cause__ is None
    return str(caught.value)


def setting_in(message):
    return message.partition("fieldlife.toml:\n")[2]


def columns(toml="", kind="service", **given):
    """Read a file with these columns, and ordinary values in the others that it needs."""
    usual = {
        "service": {"model": "A50", "received": "2015-01-26", "status": "repair"},
        "sales": {"model": "A50", "in_service": "2015-01-26", "quantity": "1"},
        "life": {"time": "5", "failed": "1"},
    }[kind]
    height = len(next(iter(given.values())))
    cells = {name: [value] * height for name, value in usual.items()} | given
    return read(as_csv([list(cells), *zip(*cells.values(), strict=True)], separator=";"), kind, toml)


def as_csv(rows, separator=",", encoding="utf-8", newline="\r\n", quoting=csv.QUOTE_MINIMAL):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator=newline, quoting=quoting).writerows(rows)
    return out.getvalue().encode(encoding)


def as_xlsx(rows, *, more=(), hidden=False, corner=(0, 0), **options):
    out = io.BytesIO()
    plain = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
    with xlsxwriter.Workbook(out, {"default_date_format": "dd.mm.yyyy"} | plain | options) as book:
        for sheet_rows in (rows, *more):
            sheet = book.add_worksheet()
            for r, row in enumerate(sheet_rows, corner[0]):
                for c, value in enumerate(row, corner[1]):
                    if value in ("#N/A", "#DIV/0!", "#VALUE!", "#REF!"):
                        sheet.write_formula(r, c, "=NA()", None, value)
                    else:
                        sheet.write(r, c, value)
        if hidden:
            sheet.hide()
    return out.getvalue()


def as_xls(rows, date_1904=False):
    book, out = xlwt.Workbook(), io.BytesIO()
    book.dates_1904 = date_1904
    sheet, as_date = book.add_sheet("Sheet1"), xlwt.easyxf(num_format_str="DD.MM.YYYY")
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            sheet.write(r, c, value, *([as_date] if isinstance(value, date) else []))
    book.save(out)
    return out.getvalue()


def as_ods(rows):
    book, sheet, out = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Sheet1"), io.BytesIO()
    for row in rows:
        sheet.addElement(cells := table.TableRow())
        for value in row:
            if isinstance(value, str):
                cell = table.TableCell(valuetype="string")
                cell.addElement(text.P(text=value))
            elif isinstance(value, date):
                cell = table.TableCell(valuetype="date", datevalue=value.isoformat())
            else:
                cell = table.TableCell(valuetype="float", value=value)
            cells.addElement(cell)
    book.spreadsheet.addElement(sheet)
    book.write(out)
    return out.getvalue()


def as_parquet(rows):
    out = io.BytesIO()
    pl.DataFrame(rows[1:], schema=rows[0], orient="row").write_parquet(out)
    return out.getvalue()


def as_html(rows):
    body = "".join("<tr>" + "".join(f"<td>{html.escape(str(v))}</td>" for v in row) + "</tr>" for row in rows)
    return f"<html><body><table>{body}</table></body></html>".encode()


FORMS = {
    "csv": as_csv,
    "all quoted": partial(as_csv, quoting=csv.QUOTE_ALL, newline="\n"),
    "semicolons with a mark": partial(as_csv, separator=";", encoding="utf-8-sig"),
    "pipes": partial(as_csv, separator="|"),
    "utf-16 with a mark": partial(as_csv, separator="\t", encoding="utf-16"),
    "utf-16-le": partial(as_csv, separator="\t", encoding="utf-16-le"),
    "utf-16-be": partial(as_csv, encoding="utf-16-be"),
    "cp1251": partial(as_csv, separator=";", encoding="cp1251"),
    "xlsx": as_xlsx,
    "xls": as_xls,
    "ods": as_ods,
    "parquet": as_parquet,
    "html": as_html,
}
