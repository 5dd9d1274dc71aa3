"""Test, with the real command and server, that nothing one recipient gets names the other's model."""

import re
import zipfile
from io import BytesIO

from pypdf import PdfReader

from tests.homes import Case
from tests.mail.office import ANNA, BORIS
from tests.smtp import email_table

SETTINGS = f"""
[models.Kestrel]
family = "birds"
required_reliability = 0.999
[models."Жерав"]
aliases = ["Crane"]
family = "birds"
[[recipients]]
address = "{ANNA}"
models = ["Kestrel"]
when = "alarm"
[[recipients]]
address = "{BORIS}"
models = ["Жерав"]
language = "bg"
"""
VISITS = """\
model,serial,in_service,received,status,comment
Kestrel,K1,2020-01-10,2021-03-05,repair,as on Жерав
Kestrel,K2,2020-01-10,2022-06-05,repair,
Kestrel,K3,2020-01-10,2023-01-20,repair,
Kestrel,K4,2020-01-10,2023-01-21,see CRANE,Жерав
Crane,C1,2020-01-10,2022-02-05,repair,like Kestrel
Crane,C2,2020-01-10,kestrel,repair,
Cr-ane Kestrel,,,,,
"""


def all_text(mail):
    texts = [mail.message["Subject"], mail.body(), mail.body("html"), *mail.files]
    for name, data in mail.files.items():
        if name.endswith(".xlsx"):
            book = zipfile.ZipFile(BytesIO(data))
            texts += [book.read(part).decode() for part in book.namelist()]
        else:
            pdf = PdfReader(BytesIO(data))
            texts += [str(pdf.metadata), str(pdf.outline), *(page.extract_text() for page in pdf.pages)]
    return " ".join(texts).casefold()


def test_each_gets_their_own_with_the_figures_of_page_1(tmp_path, server):
    case = Case(tmp_path)
    case.configure(email_table(server.settings) + SETTINGS)
    case.put("service/log.csv", VISITS)
    case.put("sales/sold.csv", "model,in_service,quantity\nKestrel,2020-01-10,50\nЖерав,2020-01-10,80\n")
    case.fieldlife("run")
    to_anna, to_boris = server.take()
    assert list(to_anna.files) == ["portfolio.pdf", "tables.xlsx", "Kestrel.pdf"]
    assert list(to_boris.files) == ["portfolio.pdf", "tables.xlsx", "Жерав.pdf"]
    annas, boriss = all_text(to_anna), all_text(to_boris)
    assert [name in annas for name in ("see […]", "жерав", "crane")] == [True, False, False]
    assert "kestrel" not in boriss
    assert to_anna.message["Subject"] == "Reliability alarm: Kestrel – Target missed"
    assert to_anna.body().startswith("NEW ALARMS")
    page_1 = " ".join(PdfReader(BytesIO(to_anna.files["Kestrel.pdf"])).pages[0].extract_text().split())
    assert all(share in page_1 for share in re.findall(r"[\d.]+%", to_anna.body()))
