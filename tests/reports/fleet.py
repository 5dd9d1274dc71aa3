"""A small home with a model of each awkward kind, and ways to read its reports."""

import html
import re
from datetime import date, timedelta
from functools import partial
from io import BytesIO

from pypdf import PdfReader

from pipeline.common.remarks import Remark
from pipeline.orchestration import graph
from pipeline.reports.data.queries import read_facts
from pipeline.reports.render.branding import Branding
from pipeline.reports.render.html import Job, render_html
from pipeline.reports.wording.language import Language
from pipeline.results.helpers.runner import MethodRunner
from pipeline.store.remarks import remark_columns
from tests.homes import TODAY, Case

HOSTILE = "<b>$x^{2$</b> {{7*7}} {age} </style>"
MODELS = ("Worn", "Logged", "Sound", "Single", "Unused", "Dead", HOSTILE, "Bench")
SETTINGS = """
    [models.Worn]
    design_reliability = 0.9
    [models.Bench]
    life_unit = '$\\rev{$'
"""


def fleet(root):
    case, sold = Case(root), date(2021, 1, 15)
    visits = [("Worn", sold + timedelta(int(1600 * (i / 40) ** 0.3)), sold, "repair") for i in range(1, 41)]
    visits += [
        ("Logged", sold + timedelta(90 * i), sold, "repair" if i % 2 else "test") for i in range(1, 14)
    ]
    visits += [("Dead", sold, sold, "repair")] * 3
    visits += [(HOSTILE, date(2022, 3, 1), sold, "repair"), ("Worn", TODAY, sold, "test")]
    rows = [f"{m},N{i}X,{day},{start},{status},Ivanova" for i, (m, day, start, status) in enumerate(visits)]
    rows.append(f"Worn,BAD,2020-01-01,{sold},repair,Ivanova")
    case.put("service/log.csv", "\n".join(["model,serial,received,in_service,status,customer", *rows]))
    sales = f"Worn,{sold},500\nSound,{sold},3000\nSingle,2025-05-01,1\nUnused,{TODAY},5"
    case.put("sales/sold.csv", f"model,in_service,quantity\n{sales}")
    case.put("life/rig.csv", "model,time,failed\nBench,120,1\nBench,340,1\nBench,410,1\nBench,500,0")
    case.configure(SETTINGS)
    return case


def job(case, model, language="en", **branding):
    return Job(read_facts(case.db, [model])[model], language, Branding(**branding), "0" * 64)


def facts_after(case, model, table, change):
    """Return the facts that follow if a table is changed before the key figures are chosen."""
    choose = partial(graph.RECIPES["results.key_figures"].build, case.db, MethodRunner(case.db, []))
    case.db.execute(f"create temp table kept as from results.{table}; update results.{table} set {change}")
    try:
        choose()
        return read_facts(case.db, [model])[model]
    finally:
        case.db.execute(
            f"delete from results.{table}; insert into results.{table} from kept; drop table kept"
        )
        choose()


def words(case, model, language="en", **branding):
    """The report's text, from its HTML."""
    page = re.sub(
        r"<head>.*</head>", "", render_html(job(case, model, language, **branding)), flags=re.DOTALL
    )
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", page)).split())


def pages(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(pdf)).pages]


def assert_translated(db, models):
    """Check that every status and note of these models is declared, and comes out in Russian."""
    tables = (rows for facts in read_facts(db, models).values() for rows in facts.tables.values())
    cells = [row[name] for rows in tables for row in rows for name in remark_columns(row)]
    assert (remarks := [cell for cell in cells if cell not in (None, "ok")])
    assert {cell for cell in remarks if not isinstance(cell, Remark)} == set()
    assert all(
        re.search("[а-я]", sentence) for remark in remarks for sentence in Language("ru").remark(remark)
    )
