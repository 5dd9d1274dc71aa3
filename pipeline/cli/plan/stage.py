"""Give the next step of a staged accelerated test (`fieldlife plan stage`)."""

from dataclasses import asdict

from pipeline.cli.plan.answer import Answer, amount
from pipeline.errors import UsageError
from pipeline.stats.lab.staging import Action, first_step, half_of, next_step


def stage(
    tests: list[str],
    units: int,
    duration: float,
    probe: str | None,
    elapsed: float | None,
    failed: int | None,
) -> Answer:
    quarter = duration / 4
    if len(set(tests)) < max(2, len(tests)):
        raise UsageError("name two tests or more, each once and the mildest first, such as 85C 105C 125C.")
    if probe is None and failed is None and elapsed is None:
        actions = first_step(tests, units)
    elif probe is None or probe not in tests or failed is None:
        raise UsageError(f"give --probe, which is one of {', '.join(tests)}, together with --failed.")
    elif failed > half_of(units):
        raise UsageError(f"a test at half size has {half_of(units)} units, so --failed can't be more.")
    elif failed == half_of(units) and (elapsed or 0) > quarter:
        raise UsageError(
            f"the rule asks how many had failed by {amount(quarter)}. Give that, without --elapsed."
        )
    else:
        actions = next_step(tests, units, probe, failed, is_due=elapsed is None or elapsed >= quarter)
    lines, last = [_in_words(action) for action in actions], actions[-1]
    if last.action == "start_milder":
        lines.append(
            f"When it has run for {amount(quarter)}, ask again, with it as the last test and as --probe."
        )
    elif last.action != "finish":
        lines.append(
            f"When {last.test} has run for {amount(quarter)}, ask again with it as --probe, and --failed."
        )
    check_at = None if last.action == "finish" else quarter
    return Answer({"actions": [asdict(action) for action in actions], "check_at": check_at}, lines)


def _in_words(step: Action) -> str:
    milder = f"between {step.above} and" if step.above else "milder than"
    return {
        "start": f"Start {step.test} with {step.units} units.",
        "add": f"Add the other {step.units} units to {step.test}, and count their ages from now.",
        "wait": f"Let {step.test} run on.",
        "stop": f"Stop {step.test}: all its units have failed.",
        "cap": f"Start no test at the stress of {step.test} or above.",
        "start_milder": f"Start a test {milder} {step.test} with {step.units} units.",
        "finish": "No harder test is planned: run them all to the end.",
    }[step.action]
