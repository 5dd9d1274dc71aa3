"""Show how a file would be read, and what would be rejected (`fieldlife check`)."""

import os
from datetime import date
from pathlib import Path

from pipeline.cli.terminal import say, say_pairs
from pipeline.common.fields import Kind
from pipeline.config import Config, load_config
from pipeline.errors import RefusedFile, UsageError
from pipeline.ingest import Layout, Reading, guess_kind, read_file
from pipeline.ingest.context import where
from pipeline.ingest.load.design_files import SYSTEM_MODEL
from pipeline.ingest.load.inbox import place_of, read_bytes, relative_name
from pipeline.orchestration.preview import Preview, preview
from pipeline.results.design.outcomes import design_mistakes, design_outcomes
from pipeline.store.archive import Arrival, content_hash, is_system_model
from pipeline.store.home import Home

_REJECTED_SHOWN = 50
_SEPARATORS = {",": "comma", ";": "semicolon", "\t": "tab", "|": "bar"}


def check(home: Home, file: Path, kind: Kind | None, centre: str | None) -> int:
    """Print the preview. Return 3 if the file would be refused or is a faulty system model, else 0."""
    file = next((path for path in (file, home.inbox / file) if path.is_file()), file)
    if not file.is_file():
        raise UsageError(f"{file} is not a file. Name one export.")
    home.check_format()
    config, today = load_config(home.config_file), date.today()
    try:
        data = read_bytes(file)
        arrival = _arrival(home, config, file, data, kind, centre)
        if arrival.kind == "design":
            return _check_design(preview(home, config, arrival, data, today), file, arrival, data, config)
        say(
            f"{file} as {arrival.kind} records"
            + (f' of the centre "{arrival.centre}"' if arrival.centre else "")
        )
        reading = _show_reading(arrival, data, config)
        _show_outcome(preview(home, config, arrival, data, today), reading)
    except RefusedFile as error:
        say(f"\n{file} would be refused: {error}")
        return error.exit_status
    return 0


def _check_design(found: Preview, file: Path, arrival: Arrival, data: bytes, config: Config) -> int:
    assert found.design
    if found.design.form == SYSTEM_MODEL:
        say(f"{file} as a system model\n")
    else:
        outputs = found.design.outputs
        say(f"{file} as a {'parts list' if outputs is None else 'simulator table'}")
        _show_outcome(found, _show_reading(arrival, data, config, outputs))
    named = found.db.execute(
        """
        select model from staging.design_rows where file_id = $1
        union select model from staging.designs where system_id = $1
        """,
        [found.file_id],
    ).fetchall()
    mistakes = design_mistakes(found.db)
    for _, mistake in mistakes:
        say(mistake)
    for model, outcome in design_outcomes(found.db).items():
        if (model,) in named:
            say(outcome)
    return RefusedFile.exit_status if found.file_id in dict(mistakes) else 0


def _arrival(
    home: Home, config: Config, file: Path, data: bytes, kind: Kind | None, centre: str | None
) -> Arrival:
    """Return the file's place in the inbox, or else the place where it would be put."""
    whole = Path(os.path.abspath(file))  # noqa: PTH100 - resolving would follow a linked centre out of the inbox
    inbox = next((folder for folder in whole.parents if folder.name == "inbox"), None)
    path = relative_name(whole, inbox) if inbox else ""
    found = place_of(path) if path else None
    if found and kind in (None, found[0]) and centre in (None, found[1]):
        return Arrival(*found, path, content_hash(data))
    name = relative_name(whole, whole.parent)
    centre = centre if centre is not None else found[1] if found else ""
    kind = kind or (found[0] if found else "design" if is_system_model(name) else None)
    kind = kind or guess_kind(data, path=name, centre=centre, config=config)
    return Arrival(kind, centre, "/".join(filter(None, (kind, centre, name))), content_hash(data))


def _show_reading(
    arrival: Arrival, data: bytes, config: Config, outputs: tuple[str, ...] | None = None
) -> Reading:
    kind, centre = arrival.kind, "" if arrival.kind == "design" else arrival.centre
    reading = read_file(
        data, kind=kind, path=arrival.path, centre=centre, config=config, today=date.today(), outputs=outputs
    )
    for layout in reading.layouts:
        _show_layout(layout)
    return reading


def _show_layout(layout: Layout) -> None:
    say(f'\nSheet "{layout.sheet}"' if layout.sheet is not None else "")
    skipped = "; ".join(
        f"{len(lines):,} {why} (from line {lines[0]})" for why, lines in layout.skipped.items()
    )
    facts = {
        "Form": layout.form,
        "Encoding": layout.encoding,
        "Separator": _SEPARATORS.get(layout.separator or "", layout.separator),
        "Header row": layout.header_line and f"line {layout.header_line}",
        "Date order": layout.date_order and f"{layout.date_order}: {layout.date_order_reason}",
        "Decimal mark": layout.decimal,
        "Data rows": f"{layout.rows:,}",
        "Skipped rows": skipped,
        "Unused columns": ", ".join(f'"{heading}"' for heading in layout.ignored),
    }
    say_pairs({name: value for name, value in facts.items() if value}, "  ")
    say("  Columns")
    say_pairs({field: f'from "{heading}"' for field, heading in layout.columns.items()}, "    ")


def _show_outcome(found: Preview, reading: Reading) -> None:
    db, this = found.db, [found.file_id]
    if reason := db.execute("select reason from raw.files where file_id = ?", this).fetchall()[0][0]:
        raise RefusedFile(reason)
    read, used, duplicate, rejected = db.execute(
        "select rows_read, used, duplicate, rejected from clean.file_counts where file_id = ?", this
    ).fetchall()[0]
    say(f"\nIn this home: {read:,} rows = {used:,} used + {duplicate:,} duplicate + {rejected:,} rejected")
    if found.is_forgotten:
        say("But this file is forgotten, so none of it counts until `fieldlife forget --undo`.")
    rows = db.execute(
        "select file, sheet, line, reason from clean.rejected_rows where file_id = ? limit ?",
        [*this, _REJECTED_SHOWN],
    )
    for file, sheet, line, reason in rows.fetchall():
        say(f"  {file}, {where(sheet, line)}: {reason}")
    if rejected > _REJECTED_SHOWN:
        say(f"  ... and {rejected - _REJECTED_SHOWN:,} more.")
    for label, remarks in (("Note", reading.notes), ("Warning", reading.warnings)):
        for remark in remarks:
            say(f"{label}: {remark}")
    aliases = db.execute(
        """
        select format('"{}" may be "{}". If so, add to fieldlife.toml:', spelling, model), setting
        from clean.alias_suggestions
        where list_has_any([spelling, model], (
            select list(model) from clean.model_names where list_contains(?, spelling)
        ))
        """,
        [reading.typed["spelling"].drop_nulls().unique().to_list()],
    )
    for about, setting in [(hint.about, hint.setting) for hint in reading.hints] + aliases.fetchall():
        say(f"\n{about}\n{setting}")
