"""`fieldlife run`: one night's job, with its progress and a summary."""

from pipeline.cli.terminal import complain, say_pairs, watching
from pipeline.orchestration.context import INTERRUPTED, Options, Outcome
from pipeline.orchestration.runner import open_night
from pipeline.orchestration.steps.load import start_early
from pipeline.store.home import Home


def run(home: Home, options: Options) -> int:
    with watching() as watcher, open_night(home, options, watcher) as night:
        try:
            watcher.step("raw.archive")
            start_early(night)  # Dagster takes seconds to load, on one core.
            from pipeline.orchestration.assets.execute import execute
            from pipeline.orchestration.assets.job import ASSETS

            watcher.expect(len(ASSETS) + 1)
            execute(night)
        except KeyboardInterrupt:
            night.outcome.errors.append(INTERRUPTED)
    _tell(night.outcome)
    return night.outcome.exit_status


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
