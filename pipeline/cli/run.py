"""Do one night's job for `fieldlife run`, and print its progress and a summary."""

from pipeline.cli.terminal import complain, say_pairs, watching
from pipeline.orchestration.context import INTERRUPTED, Options, Outcome
from pipeline.orchestration.runner import open_run
from pipeline.store.home import Home


def run(home: Home, options: Options) -> int:
    with watching() as watcher, open_run(home, options, watcher) as context:
        try:
            # Dagster takes a second to load, which a wrong configuration need not wait for.
            from pipeline.orchestration.assets.catalogue import TASK_COUNT
            from pipeline.orchestration.assets.execute import execute

            watcher.expect(TASK_COUNT)
            execute(context)
        except KeyboardInterrupt:
            context.outcome.errors.append(INTERRUPTED)
    _tell(context.outcome)
    return context.outcome.exit_status


def _tell(outcome: Outcome) -> None:
    for warning in outcome.warnings:
        complain("Warning", warning)
    say_pairs(outcome.done)
    for message in outcome.unfinished:
        complain("Not done", message)
    for error in outcome.errors:
        complain("Error", error)
    if not outcome.is_published:
        complain(
            "Failed", "nothing was published and no report mailed; the last good warehouse, if any, stands."
        )
