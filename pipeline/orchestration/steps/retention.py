"""Delete reports that were superseded `report.keep_days` ago. Without that key, all are kept.

A file's age would not do: one that was current for a year would go on the night that it is replaced. So the
day on which each was first found superseded is noted. If that note is lost, the days count afresh.
"""

import re
import shutil
from collections.abc import Collection, Mapping
from contextlib import suppress
from datetime import date
from pathlib import Path

from pydantic import BaseModel, TypeAdapter, ValidationError

from pipeline.errors import explain
from pipeline.mail.outbox import Outbox
from pipeline.orchestration.context import RunContext
from pipeline.store.atomic import write_if_changed
from pipeline.store.home import Home


class _Noted(BaseModel):
    models: tuple[str, ...] = ()
    """The file's models, if it was seen while current. Its name can't tell: two models may share a slug."""
    superseded_on: date | None = None


_NOTES = TypeAdapter(dict[str, _Noted])
_ISSUED = re.compile(
    r"reports/(?:\d{4}-\d\d-\d\d|life-data)/([\w-]+\.[a-z]{2})\.[0-9a-f]{8}\.pdf"
    r"|reports/(overviews/portfolio\.[a-z]{2})\.[0-9a-f]{16}\.pdf"
    r"|reports/(overviews/tables)\.[0-9a-f]{16}\.xlsx"
)
"""The names that runs give. Its groups are what the editions of one report have in common."""


def prune_reports(run: RunContext, *, may_delete: bool = True) -> None:
    """Delete overdue reports after a run has published. Trouble leaves the run unfinished."""
    home, keep_days = run.home, run.config.report.keep_days
    file = home.state / "superseded.json"
    try:
        if keep_days is None:
            file.unlink(missing_ok=True)
            run.outcome.warnings += _lack_of_room(home) if may_delete else []
            return
        issued, current, earlier = _issued(home), _current(run), _read_notes(file)
        notes = {path: earlier.get(path, _Noted()) for path in issued} | current
        if may_delete:
            since = _superseded(issued, current, notes, run.today)
            _delete_overdue(run, since, keep_days)
            notes |= {
                path: _Noted(models=notes[path].models, superseded_on=day) for path, day in since.items()
            }
        write_if_changed(file, _NOTES.dump_json(notes))
    except OSError as error:
        run.outcome.unfinished.append(f"Old reports could not be pruned. {explain(error)}")


def _read_notes(file: Path) -> dict[str, _Noted]:
    try:
        return _NOTES.validate_json(file.read_bytes())
    except (FileNotFoundError, ValidationError):
        return {}


def _delete_overdue(run: RunContext, since: Mapping[str, date], keep_days: int) -> None:
    old = {path for path, day in since.items() if (run.today - day).days >= keep_days}
    old -= _awaited(Outbox(run.home.outbox))
    _delete(run.home, old)
    kept = len(since) - len(old)
    run.outcome.done["Superseded"] = f"{len(old):,} deleted, {kept:,} kept (report.keep_days)"


def _issued(home: Home) -> dict[str, object]:
    """Map each issued file's path to the report that it is an edition of. Users' files are left out."""
    folders = (folder for folder in home.reports.glob("*") if not folder.is_symlink())
    paths = sorted(file.relative_to(home.root).as_posix() for folder in folders for file in folder.glob("*"))
    return {path: match.groups() for path in paths if (match := _ISSUED.fullmatch(path))}


def _current(run: RunContext) -> dict[str, _Noted]:
    found = run.db.execute(
        "select path, [model] from results.reports union all select path, models from results.overviews"
    )
    return {path: _Noted(models=models) for path, models in found.fetchall()}


def _superseded(
    issued: Mapping[str, object], current: Mapping[str, _Noted], notes: Mapping[str, _Noted], today: date
) -> dict[str, date]:
    """Return the day on which each file was superseded. A failed or absent model keeps its last one."""
    renewed: dict[object, set[str]] = {}
    for path, note in current.items():
        renewed.setdefault(issued.get(path), set()).update(note.models)

    def is_renewed(report: object, models: tuple[str, ...]) -> bool:
        return report in renewed and not (models and renewed[report].isdisjoint(models))

    return {
        path: notes[path].superseded_on or today
        for path, report in issued.items()
        if path not in current and (notes[path].superseded_on or is_renewed(report, notes[path].models))
    }


def _awaited(outbox: Outbox) -> set[str]:
    """Return the reports from which unsent mail may yet be written anew."""
    items = (item for mail in outbox.waiting() + outbox.refused() for item in mail.label.items)
    return {item.report.path for item in items if item.report}


def _delete(home: Home, paths: Collection[str]) -> None:
    files = [home.root / path for path in paths]
    for file in files:
        file.unlink(missing_ok=True)
    for folder in {file.parent for file in files}:
        with suppress(OSError):  # It is not empty.
            folder.rmdir()


def _lack_of_room(home: Home) -> list[str]:
    taken = 0
    for path in _issued(home):
        with suppress(OSError):
            taken += (home.root / path).stat().st_size
    if not taken or taken < (free := shutil.disk_usage(home.reports).free):
        return []
    return [
        f"{home.reports} holds {taken / 1e6:,.0f} MB, and only {free / 1e6:,.0f} MB are free. "
        "Set report.keep_days to have superseded reports deleted, or move old ones away."
    ]
