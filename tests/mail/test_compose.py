"""What a mail says, and how it is split."""

import pytest

from pipeline.mail.mailing import Attachment
from pipeline.mail.wording import alarmed_models
from tests.mail.office import ANNA, COHORT


@pytest.mark.parametrize(
    ("language", "phrases"),
    [
        ("en", ["12,345", "8.8%", "service log", "lot 17"]),
        ("bg", ["12\xa0345", "сервизния дневник"]),
        ("ru", ["12\xa0345", "журнал сервиса"]),
    ],
)
def test_the_summary_is_in_the_recipients_language(office, server, language, phrases):
    office.recipients[0]["language"] = language
    office.alarms["B"] = [COHORT]
    office.run()
    (mail,) = server.take()
    for kind in ("plain", "html"):
        assert [phrase for phrase in phrases if phrase not in mail.body(kind)] == []


@pytest.mark.parametrize(
    "model",
    [
        "X\r\nBcc: spy@maker.test",
        "=?utf-8?q?X=0ABcc:_spy@maker.test?=",
        "Апарат за кръвно налягане „Здраве“ с много дълго име, модел 3",
        '<b>"../{{ 7*7 }}" & %(x)s',
        "X" * 2000,
    ],
    ids=range(5),
)
def test_a_models_name_stays_text(office, server, model):
    office.reports = {}
    office.issue(model)
    assert not office.run().problems
    (mail,) = server.take()
    shown = " ".join(model.split())
    assert (mail.recipients, mail.message["Bcc"]) == ([ANNA], None)
    assert shown[:60] in mail.message["Subject"]
    assert shown in mail.body()
    assert "<b>" not in mail.body("html")
    assert mail.data.isascii()
    assert all(sign.isalnum() or sign == "-" for name in mail.files for sign in name.removesuffix(".pdf"))


def test_a_home_can_have_its_own_subject(office, server):
    (folder := office.home.root / "report_templates" / "mail").mkdir(parents=True)
    (folder / "subject.txt").write_text('[Acme] {% include "bundled/mail/subject.txt" %}')
    office.run()
    assert server.take()[0].message["Subject"] == "[Acme] Reliability report: 2 models"


def test_like_names_give_different_files(office, server):
    office.issue("A!")
    office.run()
    assert len(server.take()[0].files) == 3


def test_a_large_mail_is_split_by_its_encoded_size(office, server):
    office.email["max_megabytes"] = 0.1
    for model in "ABCDE":
        office.issue(model, size=30_000)
    office.run()
    mails = server.take()
    assert [list(mail.files) for mail in mails] == [["A.pdf", "B.pdf"], ["C.pdf", "D.pdf"], ["E.pdf"]]
    assert all(len(mail.data) <= 100_000 for mail in mails)
    assert mails[1].message["Subject"].endswith("(part 2 of 3)")


def test_only_the_part_that_failed_is_sent_again(office, server):
    office.email["max_megabytes"] = 0.05
    for model in "AB":
        office.issue(model, size=30_000)
    server.on_data = lambda mail: "A.pdf" in mail.files and "451 Later"
    office.run()
    ids, server.on_data = office.waiting_ids(), None
    office.run()
    assert [list(mail.files) for mail in server.received] == [["B.pdf"], ["A.pdf"]]
    assert [server.received[1].message["Message-ID"]] == ids


def test_an_attachment_over_the_limit_goes_alone_and_that_is_said(office, server):
    office.issue("A", size=90_000)
    office.run_while_down()
    office.email["max_megabytes"] = 0.05
    (warning,) = office.run().warnings
    assert "max_megabytes" in warning
    assert [list(mail.files) for mail in server.take()] == [["A.pdf"], ["B.pdf"]]


def test_extras_are_made_only_for_a_mail_that_is_written(office, server):
    made = []
    office.extras = lambda: made.append(1) or [Attachment("all.pdf", "application/pdf", b"all")]
    office.run_while_down()
    office.run()
    office.run()
    assert (len(made), list(server.take()[0].files)) == (1, ["all.pdf", "A.pdf", "B.pdf"])


def test_failed_extras_hold_up_no_report(office, server):
    office.extras = lambda: 1 / 0
    assert "ZeroDivisionError" in office.run().problems[0]
    assert len(server.take()) == 1


def test_a_summary_that_fails_holds_up_no_report(office, server):
    office.brief = lambda: 1 / 0
    assert "no summary of A" in office.run().problems[0]
    assert list(server.take()[0].files) == ["A.pdf", "B.pdf"]


def test_a_model_does_not_take_the_name_of_an_extra(office, server):
    office.extras = lambda: [Attachment("a.pdf", "application/pdf", b"all")]
    office.run()
    assert len({name.casefold() for name in server.take()[0].files}) == 3


def test_waiting_extras_go_when_the_address_loses_a_model(office, server):
    office.email["max_megabytes"] = 0.05
    office.extras = lambda: [Attachment("all.pdf", "application/pdf", b"B" * 40_000)]
    office.run_while_down()
    office.recipients[0]["models"], office.extras = ["A"], tuple
    office.run(reports=False)
    assert [list(mail.files) for mail in server.take()] == [["A.pdf"]]


def test_a_subject_names_as_many_alarms_as_fit():
    alarms = [("A", "Target missed"), ("A", "Bad lot: 7"), ("B", "Failures are rising"), ("C", "")]
    assert alarmed_models(alarms) == "A – Target missed, Bad lot: 7; B – Failures are rising; C"
    many = [(f"Model {i}", "Target missed") for i in range(10, 40)]
    assert alarmed_models(many) == "; ".join([*(model for model, _ in many[:10]), "+20"])
