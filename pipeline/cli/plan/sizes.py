"""Answer `fieldlife plan trials`, `failures` and `accept`."""

from dataclasses import asdict

from pipeline.cli.plan.answer import Answer, amount, at_least, chance, percent
from pipeline.errors import UsageError
from pipeline.stats.estimate import NoEstimate
from pipeline.stats.lab import plans


def trials(reliability: float, error: float, level: float) -> Answer:
    if isinstance(needed := plans.trials_needed(reliability, error, level), NoEstimate):
        raise UsageError(f"{needed.status}. Give a greater --error.")
    expected = needed * (1 - reliability)
    shown = plans.evaluate_trials(needed, expected, level)
    return Answer(
        {"trials": needed, "expected_failures": expected, "level": level, **asdict(shown)},
        [
            f"Make {needed:,} trials, and expect {amount(expected)} failures.",
            f"A reliability of {reliability} then has a one-sided {percent(level)} lower bound of "
            f"{chance(shown.lower)}.",
        ],
    )


def failures(error: float, mtbf: float | None, level: float) -> Answer:
    if isinstance(needed := plans.failures_needed(error, level), NoEstimate):
        raise UsageError(f"{needed.status}. Give a greater --error.")
    factors, time = plans.evaluate_time(needed, needed, level, ended_at_failure=True), mtbf and needed * mtbf
    assert factors.upper is not None
    return Answer(
        {"failures": needed, "total_time": time, "level": level, "relative_error": factors.relative_error}
        | {"lower_factor": factors.lower, "upper_factor": factors.upper},
        [
            f"Run until failure number {needed:,}."
            + (f" Expect a total time of {amount(time)}." if time else ""),
            f"At a constant rate, the one-sided {percent(level)} bounds are then {amount(factors.lower)} and "
            f"{amount(factors.upper)} times the MTBF found.",
        ],
    )


def accept(
    reliability: tuple[float, float] | None,
    mtbf: tuple[float, float] | None,
    producer: float,
    consumer: float,
) -> Answer:
    if not (levels := reliability or mtbf) or (reliability and mtbf):
        raise UsageError("give either --reliability GOOD BAD or --mtbf GOOD BAD, such as --mtbf 2000 1000.")
    good, bad = levels
    if good <= bad:
        raise UsageError("the acceptable level comes first, and must be above the rejectable one.")
    plan = (plans.accept_mtbf if mtbf else plans.accept_reliability)(good, bad, producer, consumer)
    if isinstance(plan, NoEstimate):
        raise UsageError(f"{plan.status}. Move the two levels apart, or allow greater risks.")
    figures = asdict(plan)
    test = (
        f"Test for a total time of {at_least(plan.size)}, replacing or repairing units that fail."
        if mtbf
        else f"Make {plan.size:,} trials."
    )
    return Answer(
        {"total_time" if mtbf else "trials": figures.pop("size"), **figures},
        [
            f"{test} Accept if the failures number at most {plan.accept_up_to:,}.",
            f"A lot at {good:.12g} is rejected with probability {chance(plan.producer_risk)}, and one at "
            f"{bad:.12g} is accepted with probability {chance(plan.consumer_risk)}."
            + (" The rate is taken as constant." if mtbf else ""),
        ],
    )
