"""Test who is mailed which reports, and when."""

from datetime import date

from tests.mail.office import ANNA, BORIS, BOTH, COHORT, TREND, editions


def test_each_recipient_gets_one_mail_with_only_their_own(office, server):
    office.issue("Secret")
    office.recipients = [{"address": ANNA, "models": ["a", "b"]}, {"address": BORIS, "models": ["S*"]}]
    office.run()
    to_anna, to_boris = server.take()
    assert (to_anna.recipients, to_boris.recipients) == ([ANNA], [BORIS])
    assert editions([to_anna, to_boris]) == [*BOTH, {"Secret.pdf": "1"}]
    seen = f"{to_anna.data.decode()} {to_anna.body()} {to_anna.body('html')}"
    assert not any(word in seen for word in ("Secret", BORIS, "X-Fieldlife"))


def test_only_changed_data_are_mailed_again(office, server):
    office.run()
    server.take()
    before = office.files()
    office.today = date(2025, 9, 1)
    office.run()
    assert (server.take(), office.files()) == ([], before)
    office.issue("B", "2")
    office.run()
    assert editions(server.take()) == [{"B.pdf": "2"}]
    assert not list(office.home.outbox.rglob("*.eml"))
    assert [entry.models for entry in office.outbox.receipts(ANNA).log] == [["A", "B"], ["B"]]


def test_nightly_is_once_a_day(office, server):
    office.recipients[0]["when"] = "nightly"
    office.run()
    office.issue("A", "2")
    office.issue("New")
    office.run()
    assert editions(server.take()) == BOTH
    office.today = date(2025, 6, 11)
    office.run()
    assert editions(server.take()) == [{"A.pdf": "2", "B.pdf": "1", "New.pdf": "1"}]


def test_monthly_is_the_first_run_of_each_month(office, server):
    office.recipients[0]["when"] = "monthly"
    counts = []
    for office.today in (date(2025, 6, 10), date(2025, 6, 30), date(2025, 7, 3), date(2026, 7, 3)):
        office.run()
        counts.append(len(server.take()))
    assert counts == [1, 0, 1, 1]


def test_a_failed_report_holds_up_no_other_and_follows(office, server):
    office.recipients[0]["when"] = "monthly"
    office.run()
    office.today, office.reports["B"] = date(2025, 7, 1), None
    office.run()
    office.issue("B", "2")
    office.run()
    assert editions(server.take()) == [*BOTH, {"A.pdf": "1"}, {"B.pdf": "2"}]


def test_a_deleted_pdf_holds_up_no_other(office, server):
    (office.home.root / office.reports["A"].path).unlink()
    assert "report of A can't be mailed" in office.run().problems[0]
    assert editions(server.take()) == [{"B.pdf": "1"}]


def test_each_alarm_is_mailed_once(office, server):
    office.recipients[0]["when"] = "alarm"
    counts = []
    for edition, alarms in enumerate([[], [TREND], [TREND], [], [TREND], [TREND, COHORT]]):
        office.issue("B", str(edition))
        office.alarms["B"] = alarms
        office.run()
        counts.append(len(server.received))
    assert counts == [0, 1, 1, 1, 1, 2]
    assert editions(server.received) == [{"B.pdf": "1"}, {"B.pdf": "5"}]
    assert "lot 17" in server.received[1].body()


def test_only_a_new_alarm_leads_the_subject(office, server):
    office.alarms["B"] = [TREND]
    office.run()
    office.issue("B", "2")
    office.run()
    first, second = server.take()
    assert first.message["Subject"] == "Reliability alarm: B"
    assert second.message["Subject"] == "Reliability report: B (1 earlier alarm)"


def test_an_alarm_goes_even_without_its_report(office, server):
    office.recipients[0]["when"] = "alarm"
    office.reports["A"], office.alarms["A"] = None, [COHORT]
    office.run()
    office.run()
    (mail,) = server.take()
    assert "lot 17" in mail.body()
    assert not mail.files
