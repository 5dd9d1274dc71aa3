"""Read each recipient's mailing from the warehouse, which no other mail module touches."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from functools import cache, partial
from pathlib import Path

from pipeline.config import Config
from pipeline.mail.mailing import Alarm, Attachment, Mailing, News, Report, by_address
from pipeline.mail.onsets import onsets
from pipeline.reports.data.queries import FINDING_TABLES, read_facts, reported_models
from pipeline.reports.summary.brief import Brief, brief
from pipeline.store.database import Connection
from pipeline.store.home import Home

_OVERVIEWS = {
    "portfolio": ("portfolio.pdf", "application/pdf"),
    "workbook": ("tables.xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
}


def read_mailings(
    db: Connection, config: Config, home: Home, today: date, *, with_reports: bool
) -> list[Mailing]:
    """Return one mailing for each address, in the language of its first entry in `[[recipients]]`.

    Without reports a mailing only names its models, so nothing but waiting mail is due.
    """
    if not config.recipients:
        return []
    known = set(reported_models(db))
    reports = _reports(db)
    models = sorted(known | {model for model, _ in reports})
    alarms = onsets(home.outbox, _alarms(db), today) if with_reports else {}
    overviews = _overviews(db) if with_reports else {}
    briefs = _briefs(db, sorted(known))
    mailings = []
    for entries in by_address(config.recipients):
        language = entries[0].language
        news = [
            News(
                model,
                when=frozenset(entry.when for entry in wanting),
                report=reports.get((model, wanting[0].language)) if with_reports else None,
                brief=partial(briefs, model, language) if model in known else None,
                alarms=alarms.get(model, frozenset()),
            )
            for model in models
            if (wanting := [entry for entry in entries if entry.wants(model)])
        ]
        # An overview is attached only if it covers exactly these models.
        paths = overviews.get((tuple(one.model for one in news), language), {})
        mailings.append(
            Mailing(entries[0].address, language, tuple(news), partial(_attach, home.root, paths))
        )
    return mailings


def _reports(db: Connection) -> dict[tuple[str, str], Report]:
    rows = db.execute("select model, language, path, content from results.reports where path is not null")
    return {(model, language): Report(path, content) for model, language, path, content in rows.fetchall()}


def _alarms(db: Connection) -> list[tuple[str, Alarm]]:
    rows = db.execute("select model, month, kind, subject from results.alarms order by all")
    return [(model, Alarm(*alarm)) for model, *alarm in rows.fetchall()]


def _overviews(db: Connection) -> dict[tuple[tuple[str, ...], str], dict[str, str]]:
    rows = db.execute("""
        select models, language, map(list(kind order by kind), list(path order by kind))
        from results.overviews group by all
    """)
    return {(tuple(models), language): paths for models, language, paths in rows.fetchall()}


def _attach(home: Path, paths: Mapping[str, str]) -> list[Attachment]:
    return [Attachment(*_OVERVIEWS[kind], (home / path).read_bytes()) for kind, path in paths.items()]


def _briefs(db: Connection, models: Sequence[str]) -> Callable[[str, str], Brief]:
    """Return a lazy look-up of briefs by model and language, so a run that writes no mail reads none."""
    facts = cache(partial(read_facts, db, models, FINDING_TABLES))
    return cache(lambda model, language: brief(facts()[model], language))
