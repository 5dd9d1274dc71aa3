"""Which old reports are deleted. The files are made up, so that many nights are cheap."""

from datetime import date, timedelta
from types import SimpleNamespace
from unittest.mock import Mock

import duckdb
import pytest

from pipeline.config import Config
from pipeline.mail.mailing import Report
from pipeline.orchestration.context import Options, RunContext
from pipeline.orchestration.steps.retention import prune_reports
from tests.mail.office import Office

FIRST, SECOND, THIRD = (f"reports/2025-06-0{n}/Помпа-A.en.0000000{n}.pdf" for n in (1, 2, 3))


class ReportFolder:
    def __init__(self, root):
        self.office = Office(root, {})
        self.home, self.db = self.office.home, duckdb.connect()
        self.db.execute(
            "create schema results; create table results.overviews (path varchar, models varchar[])"
        )

    def put(self, *paths):
        for path in paths:
            (file := self.home.root / path).parent.mkdir(exist_ok=True)
            file.write_bytes(b"%PDF")

    def night(self, day, *current, keep_days=30, model="A", may_delete=True):
        """Returns the files that are left."""
        self.put(*current)
        self.db.execute(
            "create or replace table results.reports as select unnest(?::text[]) as path, ? as model",
            [current, model],
        )
        config = Config.model_validate({"report": {"keep_days": keep_days}})
        night = RunContext(self.home, config, Options(), Mock(), SimpleNamespace(db=self.db))
        night.today = date(2025, 6, 1) + timedelta(day)
        prune_reports(night, may_delete=may_delete)
        self.outcome = night.outcome
        return {path.relative_to(self.home.root).as_posix() for path in self.home.reports.glob("*/*")}


@pytest.fixture
def reports(tmp_path):
    return ReportFolder(tmp_path)


def test_the_days_count_from_when_a_report_is_superseded(reports):
    reports.night(0, FIRST)
    assert reports.night(400, SECOND) == reports.night(429, SECOND) == {FIRST, SECOND}
    assert reports.night(430, THIRD) == {SECOND, THIRD}
    assert reports.outcome.done["Superseded"].startswith("1 deleted, 1 kept")
    assert not (reports.home.root / FIRST).parent.exists()


def test_a_year_of_nights_keeps_a_month_of_each_kind(reports):
    for day in range(0, 365, 5):
        left = reports.night(
            day,
            f"reports/{date(2025, 6, 1) + timedelta(day)}/A.en.{day:08}.pdf",
            f"reports/life-data/B.bg.{day:08}.pdf",
            f"reports/overviews/portfolio.en.{day:016}.pdf",
            f"reports/overviews/tables.{day:016}.xlsx",
        )
    assert len(left) == 4 * (1 + 30 // 5)


def test_a_models_last_report_and_the_users_own_files_stay(reports):
    others = {
        FIRST.replace(".en.", ".ru."),
        FIRST.replace("-A", "-B"),
        FIRST.replace(".pdf", " signed.pdf"),
        FIRST.replace("2025-06-01", "audit"),
    }
    reports.put(FIRST, *others)
    reports.night(0, SECOND)
    reports.night(1)
    assert reports.night(999) == {SECOND, *others}


def test_a_model_with_the_same_slug_supersedes_nothing(reports):
    reports.night(0, FIRST, model="Помпа.A", keep_days=0)
    assert reports.night(1, SECOND, model="Помпа-A", keep_days=0) == {FIRST, SECOND}


def test_a_folder_that_was_moved_away_and_linked_back_is_left_alone(reports, tmp_path):
    reports.night(0, FIRST)
    folder = (reports.home.root / FIRST).parent
    folder.symlink_to(folder.rename(tmp_path / "kept"))
    assert reports.night(1, SECOND, keep_days=0) == {FIRST, SECOND}


def test_a_report_that_unsent_mail_needs_stays_until_that_has_gone(reports):
    reports.put(FIRST)
    reports.office.reports = {"A": Report(FIRST, "1")}
    reports.office.run()
    assert reports.night(0, SECOND, keep_days=0) == {FIRST, SECOND}
    reports.office.outbox.set_aside(*reports.office.outbox.waiting(), reports.office.today, "No such user.")
    assert reports.night(1, SECOND, keep_days=0) == {FIRST, SECOND}
    reports.office.outbox.refused()[0].path.unlink()
    assert reports.night(2, SECOND, keep_days=0) == {SECOND}


@pytest.mark.parametrize(
    "event", ["current again", "current in a run without reports", "key unset", "note damaged"]
)
def test_in_doubt_the_days_count_afresh(reports, event):
    reports.put(FIRST)
    reports.night(0, SECOND)
    if event == "current again":
        reports.night(40, FIRST)
    elif event == "current in a run without reports":
        assert reports.night(40, FIRST, keep_days=0, may_delete=False) == {FIRST, SECOND}
    elif event == "key unset":
        reports.night(40, SECOND, keep_days=None)
    else:
        (reports.home.state / "superseded.json").write_text("{")
    assert FIRST in reports.night(41, SECOND)
    assert FIRST not in reports.night(71, SECOND)


def test_without_the_key_all_are_kept_and_a_filling_disk_is_told(reports, monkeypatch):
    reports.night(0, FIRST, keep_days=None)
    assert reports.outcome.warnings == []
    monkeypatch.setattr("shutil.disk_usage", lambda _: SimpleNamespace(free=7))
    assert reports.night(999, SECOND, keep_days=None) == {FIRST, SECOND}
    assert "Set report.keep_days" in reports.outcome.warnings[0]


def test_a_file_that_cannot_be_deleted_is_named(reports):
    (reports.home.root / FIRST).mkdir(parents=True)  # Permissions would not stop root.
    reports.night(0, SECOND, keep_days=0)
    assert FIRST in reports.outcome.unfinished[0]
