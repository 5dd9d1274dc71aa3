"""Record how the last runs went, for `fieldlife status`, outside the warehouse that an analyst may hold."""

from contextlib import suppress
from datetime import date, datetime

from pydantic import BaseModel, ValidationError

from pipeline.store.atomic import write_atomically
from pipeline.store.home import Home


class Findings(BaseModel):
    """What a published warehouse shows of the data's age and the alarms."""

    cut_off: date
    newest_records: dict[str, date]
    """The day of each centre's newest record."""
    alarms: list[str]


class Run(BaseModel):
    started: datetime
    exit_status: int | None = None
    """The status is None while the run goes on, and for ever if it is killed."""
    problems: list[str] = []
    findings: Findings | None = None


class Journal(BaseModel):
    last: Run | None = None
    last_good: Run | None = None


def read_journal(home: Home) -> Journal:
    try:
        return Journal.model_validate_json((home.state / "journal.json").read_bytes())
    except (FileNotFoundError, ValidationError):
        return Journal()


def enter(home: Home, run: Run) -> None:
    """Record a run, if possible. A full disk has its own message, which an error here must not hide."""
    with suppress(OSError):
        journal = Journal(last=run, last_good=run if run.findings else read_journal(home).last_good)
        write_atomically(home.state / "journal.json", journal.model_dump_json(indent=1).encode())
