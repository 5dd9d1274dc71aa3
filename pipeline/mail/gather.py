"""Makes each recipient's parcel from the warehouse. No other module here reads it."""

from collections import defaultdict

from pipeline.config import Config
from pipeline.config.delivery import Recipient
from pipeline.mail.parcel import Figures, News, Parcel, Report
from pipeline.store.database import Connection


def gather(db: Connection, config: Config, *, with_reports: bool) -> list[Parcel]:
    """An address that is listed several times gets one parcel, in the language of its first entry.

    Without reports a parcel only names its models, so nothing but waiting mail is due.
    """
    if not config.recipients:
        return []
    figures = _figures(db)
    reports = _reports(db) if with_reports else {}
    entries_of: dict[str, list[Recipient]] = defaultdict(list)
    for entry in config.recipients:
        entries_of[entry.address.lower()].append(entry)
    parcels = []
    for entries in entries_of.values():
        news = [
            News(
                model,
                when=frozenset(entry.when for entry in wanting),
                report=reports.get((model, wanting[0].language)),
                figures=figures[model],
            )
            for model in figures
            if (wanting := [entry for entry in entries if entry.wants(model)])
        ]
        parcels.append(Parcel(entries[0].address, entries[0].language, tuple(news)))
    return parcels


def _reports(db: Connection) -> dict[tuple[str, str], Report]:
    rows = db.execute("select model, language, path, content from results.reports where path is not null")
    return {(model, language): Report(path, content) for model, language, path, content in rows.fetchall()}


def _figures(db: Connection) -> dict[str, Figures]:
    rows = db.execute("""
        with latest as (
            select model, arg_max_null(coalesce(lower_bound, exponential_bound), month) as lower_bound
            from results.monthly_bound
            group by model
        )
        select model, population, cut_off, units, failures, lower_bound, bound_level, rejected_rows
        from results.models
        join clean.model_settings using (model)
        join results.data_quality using (model)
        left join latest using (model)
        order by model
    """)
    return {model: Figures(*figures) for model, *figures in rows.fetchall()}
