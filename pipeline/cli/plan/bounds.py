"""Answer `fieldlife plan evaluate`, `ndg` and `exposure`."""

from collections.abc import Callable
from dataclasses import asdict

from pipeline.cli.plan.answer import Answer, amount, at_least, chance, percent
from pipeline.errors import UsageError
from pipeline.stats.lab import plans
from pipeline.stats.ndg import lower_bounds

_CONSTANT_RATE = "The rate is taken as constant: short runs of many units say nothing about wear."


def evaluate(
    failures: int, trials: int | None, time: float | None, level: float, *, to_failure: bool
) -> Answer:
    if to_failure and not (time and failures):
        raise UsageError("--to-failure needs --time and at least one failure. Add them, or leave it out.")
    if time and not trials:
        found = plans.evaluate_time(time, failures, level, ended_at_failure=to_failure)
        ending = "at its last failure" if to_failure else "at a set time; if at a failure, add --to-failure"
        return _evaluation(
            "mtbf", found, level, amount, _CONSTANT_RATE, f"The test is taken to have ended {ending}."
        )
    if time or not trials:
        raise UsageError(
            "give either --trials, for a pass-or-fail test, or --time, for the total time on test."
        )
    if failures > trials:
        raise UsageError("--failures is above --trials. Correct one of them.")
    return _evaluation("reliability", plans.evaluate_trials(trials, failures, level), level, chance)


def _evaluation(
    name: str, found: plans.Evaluation, level: float, written: Callable[[float], str], *remarks: str
) -> Answer:
    rows = {
        "MTBF" if name == "mtbf" else "Reliability": (found.estimate, written),
        f"Lower bound, one-sided {percent(level)}": (found.lower, written),
        f"Upper bound, one-sided {percent(level)}": (found.upper, written),
        "Relative error": (found.relative_error, amount),
    }
    lines = [
        f"{label:<32}{'none' if value is None else form(value)}" for label, (value, form) in rows.items()
    ]
    return Answer({"of": name, "level": level, **asdict(found)}, [*lines, *remarks])


def ndg(exposure: float, failures: int, rated_life: float, design: float, level: float) -> Answer:
    bounds = lower_bounds(exposure, failures, rated_life, design, level)
    (bound,), (plain,), (status,) = bounds.ndg.tolist(), bounds.exponential.tolist(), bounds.status
    rests = bool(bounds.rests_on_design[0])
    return Answer(
        {
            "status": status,
            "ndg": bound,
            "exponential_bound": plain,
            "rests_on_design": rests,
            "level": level,
        },
        [
            f"One-sided {percent(level)} lower bounds on reliability up to age {amount(rated_life)}:",
            f"  NDG                  {f'none: {status}' if bound is None else chance(bound)}",
            f"  From the data alone  {chance(plain)}",
            *(["The NDG rests mostly on the design's estimate."] if rests else []),
            _CONSTANT_RATE,
        ],
    )


def exposure_needed(
    target: float, so_far: float, failures: int, rated_life: float, design: float | None, level: float
) -> Answer:
    if failures and not so_far:
        raise UsageError("--failures needs the --exposure in which they happened. Add it.")
    totals = {
        "ndg": design and plans.ndg_exposure(target, failures, rated_life, design, level),
        "exponential": plans.exponential_exposure(target, failures, rated_life, level),
    }
    further = {name: total and max(0.0, total - so_far) for name, total in totals.items()}

    def said(name: str) -> str:
        if (more := further[name]) is None:
            return "not reached" if design else "needs --design-reliability"
        return at_least(more) if more else "none: the target is reached"

    return Answer(
        {name: total and {"total": total, "further": further[name]} for name, total in totals.items()}
        | {"level": level},
        [
            f"Further exposure without failure, for a one-sided {percent(level)} lower bound of {target} up "
            f"to age {amount(rated_life)}:",
            f"  By the NDG           {said('ndg')}",
            f"  From the data alone  {said('exponential')}",
            _CONSTANT_RATE,
        ],
    )
