"""Describe the outcome of the design files, for a run's summary and for `fieldlife check`."""

from pipeline.store.database import Connection

_MISTAKES = """
    select file, key, mistake, file_id from clean.design_mistakes
    union all
    select file, subject, label, file_id
    from results.design_figures join staging.designs using (model) join raw.files on file_id = system_id
    where figure = 'mistake'
    order by all
"""


def design_mistakes(db: Connection) -> list[tuple[int, str]]:
    """Return each mistake in the design files, after the `file_id` of its file."""
    rows = db.execute(_MISTAKES).fetchall()
    return [(file_id, ": ".join(filter(None, parts))) for *parts, file_id in rows]


def design_outcomes(db: Connection) -> dict[str, str]:
    """Return a sentence for each model that gives its prediction and says whether it is used."""
    rows = db.execute("""
        select model, status, design_reliability, hours, design_source from results.prediction order by model
    """)
    return {
        model: f"{model} has no predicted design estimate: {status}."
        if reliability is None
        else f"{model}: the predicted reliability over {hours:,.0f} hours is {reliability:.6g}"
        + (", but the configured design_reliability is used." if source == "configured" else ".")
        for model, status, reliability, hours, source in rows.fetchall()
    }
