"""A run's mail: whether there is to be any, and what the run says of it."""

from pipeline.mail.gather import gather
from pipeline.mail.post import Post
from pipeline.orchestration.context import RunContext


def mail_reports(run: RunContext) -> dict[str, int]:
    """Returns how many messages were sent, and how many wait."""
    if reason := _why_not(run):
        run.outcome.done["Mail"] = f"none: {reason}"
        return {}
    parcels = gather(run.db, run.config, run.home, run.today, with_reports=run.options.reports)
    post = Post(run.home, run.config, run.today)
    post.deliver(parcels)
    waiting = len(post.outbox.waiting())
    run.outcome.done["Mail"] = _summary(post, waiting)
    run.outcome.unfinished += post.problems
    run.outcome.warnings += post.warnings
    if run.db.execute("from results.models").fetchall():
        run.outcome.warnings += [
            f"No model matches the `models` of {parcel.address}." for parcel in parcels if not parcel.news
        ]
    return {"sent": len(post.sent), "waiting": waiting}


def _why_not(run: RunContext) -> str | None:
    if not run.options.email:
        return "it is turned off for this run"
    if not run.outcome.is_published and (run.finished_tables or not run.home.warehouse.exists()):
        return "nothing was published"
    if run.options.as_of or run.db.execute("from clean.run_settings where is_back_dated").fetchall():
        return "back-dated results are never mailed"
    return None


def _summary(post: Post, waiting: int) -> str:
    if waiting and not post.config.email.host:
        return f"no email.host is set, so {_messages(waiting)} left as .eml in {post.home.outbox}"
    if waiting:
        return f"{_messages(len(post.sent))} sent, {waiting:,} waiting"
    if post.sent:
        return f"{_messages(len(post.sent))} sent"
    if not post.config.recipients:
        return f"none: {post.home.config_file.name} lists no [[recipients]]"
    return "none sent" if post.problems else "none is due"


def _messages(count: int) -> str:
    return "1 message is" if count == 1 else f"{count:,} messages are"
