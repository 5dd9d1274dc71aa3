"""Deletes reports that were superseded `report.keep_days` ago. Without that key, all are kept.

A file's age would not do: one that was current for a year would go on the night that it is replaced. So the
day on which each was first found superseded is noted. If that note is lost, the days count afresh.
"""

import re
import shutil
from collections.abc import Collection, Mapping
from contextlib import suppress
from datetime import date

from pydantic import TypeAdapter, ValidationError

from pipeline.errors import explain
from pipeline.mail.outbox import Outbox
from pipeline.night import Night
from pipeline.store.atomic import write_if_changed
from pipeline.store.home import Home

_DAYS = TypeAdapter(dict[str, date])
_ISSUED = re.compile(
    r"reports/(?:\d{4}-\d\d-\d\d|life-data)/([\w-]+\.[a-z]{2})\.[0-9a-f]{8}\.pdf"
    r"|reports/(overviews/portfolio\.[a-z]{2})\.[0-9a-f]{16}\.pdf"
    r"|reports/(overviews/tables)\.[0-9a-f]{16}\.xlsx"
)
"""The names that runs give. Its groups are what the editions of one report have in common."""


def prune_reports(night: Night) -> None:
    """After a whole run has published. Trouble leaves the run unfinished."""
    home, keep_days = night.home, night.config.report.keep_days
    note = home.state / "superseded.json"
    try:
        issued = _issued(home)
        if keep_days is None:
            note.unlink(missing_ok=True)
            night.outcome.warnings += _lack_of_room(home, issued)
            return
        try:
            noted = _DAYS.validate_json(note.read_bytes())
        except (FileNotFoundError, ValidationError):
            noted = {}
        since = _superseded(issued, _current(night), noted, night.today)
        old = {path for path, day in since.items() if (night.today - day).days >= keep_days}
        old -= _awaited(Outbox(home.outbox))
        _delete(home, old)
        kept = {path: day for path, day in since.items() if path not in old}
        write_if_changed(note, _DAYS.dump_json(kept, indent=1))
    except OSError as error:
        night.outcome.unfinished.append(f"Old reports could not be pruned. {explain(error)}")
    else:
        night.outcome.done["Superseded"] = f"{len(old):,} deleted, {len(kept):,} kept (report.keep_days)"


def _issued(home: Home) -> dict[str, object]:
    """By path, the report that each file is an edition of. The user's own files are not among them."""
    paths = sorted(file.relative_to(home.root).as_posix() for file in home.reports.glob("*/*"))
    return {path: match.groups() for path in paths if (match := _ISSUED.fullmatch(path))}


def _current(night: Night) -> set[str]:
    paths = night.db.execute("select path from results.reports union select path from results.overviews")
    return {path for (path,) in paths.fetchall()}


def _superseded(
    issued: Mapping[str, object], current: Collection[str], noted: Mapping[str, date], today: date
) -> dict[str, date]:
    """Only a current edition supersedes, so a model whose report fails, or that is gone, keeps its last."""
    renewed = {issued.get(path) for path in current}
    return {
        path: noted.get(path, today)
        for path, report in issued.items()
        if path not in current and (path in noted or report in renewed)
    }


def _awaited(outbox: Outbox) -> set[str]:
    """Unsent mail may be written anew from these."""
    items = (item for mail in outbox.waiting() + outbox.refused() for item in mail.label.items)
    return {item.report.path for item in items if item.report}


def _delete(home: Home, paths: Collection[str]) -> None:
    files = [home.root / path for path in paths]
    for file in files:
        file.unlink(missing_ok=True)
    for folder in {file.parent for file in files}:
        with suppress(OSError):  # It is not empty.
            folder.rmdir()


def _lack_of_room(home: Home, issued: Collection[str]) -> list[str]:
    taken = 0
    for path in issued:
        with suppress(OSError):
            taken += (home.root / path).stat().st_size
    if not taken or taken < (free := shutil.disk_usage(home.reports).free):
        return []
    return [
        f"{home.reports} holds {taken / 1e6:,.0f} MB, and only {free / 1e6:,.0f} MB are free. "
        "Set report.keep_days to have superseded reports deleted, or move old ones away."
    ]
