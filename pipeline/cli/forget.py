"""Mark an archived file as left out (`fieldlife forget`). Its bytes stay, so this can be undone."""

import re
import shlex
from difflib import get_close_matches
from pathlib import Path

from pipeline.cli.terminal import say
from pipeline.errors import UsageError
from pipeline.ingest.load.inbox import relative_name
from pipeline.store.archive import Archive, Entry, content_hash
from pipeline.store.home import Home
from pipeline.store.lock import locked


def forget(home: Home, file: str, *, undo: bool) -> None:
    home.require()
    with locked(home, say):
        archive = Archive(home.archive)
        entries = archive.ledger.entries
        chosen = _find(archive, home, file, undo)
        is_unchanged = chosen.forgotten != undo
        for entry in (chosen, *filter(chosen.is_copy_of, entries)):
            entry.forgotten = not undo
        archive.save()
    name = _described(chosen)
    if is_unchanged:
        say(f"{name} is {'not forgotten' if undo else 'forgotten already'}.")
    elif undo:
        say(f"{name} counts again from the next run.")
    else:
        say(f"{name} is left out from the next run, even while it lies in the inbox.")
        say(f"To undo: fieldlife forget --undo {chosen.sha256[:12]} --home {shlex.quote(str(home.root))}")
    for other in entries:
        if other.path == chosen.path and other.sha256 != chosen.sha256 and not other.forgotten:
            say(f"Another version still counts: {_described(other)}.")


def _described(entry: Entry) -> str:
    return f"{entry.path} ({entry.sha256[:12]}, first seen {entry.first_seen:%Y-%m-%d})"


def _find(archive: Archive, home: Home, file: str, undo: bool) -> Entry:
    """Find the entry by the file's bytes, else by name, else by hash. Of its versions, take the latest."""
    entries = archive.ledger.entries
    on_disk = next(
        (path for path in (Path(file), home.inbox / file, home.root / file) if path.is_file()), None
    )
    name = _name_in_inbox(file, home)
    sha256 = content_hash(on_disk.read_bytes()) if on_disk else None
    renamed = {sha for path, sha in archive.ledger.inbox.items() if f"/{path}".endswith(f"/{name}")}
    named = [entry for entry in entries if f"/{entry.path}".endswith(f"/{name}")]
    same_bytes = [entry for entry in entries if entry.sha256 == sha256]
    if on_disk and same_bytes:
        found = [entry for entry in same_bytes if entry in named] or same_bytes
        if not undo or any(entry.forgotten for entry in found) or not any(e.forgotten for e in named):
            return found[-1]
    is_hash = re.fullmatch("[0-9a-f]{8,64}", file)
    found = named or [e for e in entries if e.sha256 in renamed or (is_hash and e.sha256.startswith(file))]
    if not found:
        nearest = get_close_matches(name, [entry.path for entry in entries], n=1, cutoff=0.4)
        advice = f"Did you mean {nearest[0]}?" if nearest else "The table raw.files lists those that were."
        advice = "To keep it out, remove it from the inbox." if on_disk else advice
        raise UsageError(f"{file} was never loaded into {home.root}. {advice}")
    if len(paths := sorted({entry.path for entry in found})) > 1 and len({e.sha256 for e in found}) > 1:
        raise UsageError(f"{file} may be {' or '.join(paths)}. Name one of them.")
    return ([entry for entry in found if entry.forgotten == undo] or found)[-1]


def _name_in_inbox(file: str, home: Home) -> str:
    path = Path(file).absolute()
    for candidate in (path, path.parent.resolve() / path.name):
        if candidate.is_relative_to(home.inbox):
            return relative_name(candidate, home.inbox)
    return relative_name(Path(file), Path()).removeprefix("inbox/") if not Path(file).is_absolute() else file
