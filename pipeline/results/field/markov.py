import numpy as np
import polars as pl

from pipeline.common.remarks import Remark
from pipeline.common.units import HOURS_A_YEAR
from pipeline.results.field.availability import NO_FAILURES, NO_TIME_DOWN, NOT_TIME
from pipeline.results.helpers.method import Rows, method
from pipeline.results.helpers.model import Model
from pipeline.results.helpers.module_failures import OTHER
from pipeline.stats.availability import state_probabilities, steady_state
from pipeline.stats.estimate import NEEDS_EXACT_AGES, OK
from pipeline.store.tables import STATUS, count, number, probability, text

NO_TIMES = Remark("no_times", "supply return dates, or waiting_hours and repair_hours as columns or settings")

_MOST_MODULES = 12
_OWN_REPAIRS = 5
_STEPS = 30
_REACH = 6

_INPUTS = {
    "modules": "select model, module, rate from results.modules where failures > 0 order by rank",
    "times": f"""
        select model, module, part, hours from results.repair_times
        where module is null or repairs >= {_OWN_REPAIRS}
    """,
}


@method(
    "results.markov",
    "One row per model, state and time: the Markov model of modules in series, for a unit that works at "
    "time 0. State 0's rows are the availability curve. A model without one has a row with a status.",
    STATUS,
    count("state", "0 while the unit works; else the module in repair, in Pareto order."),
    text("module", f"That module. Those past the first {_MOST_MODULES} join `other`."),
    number("rate", "ω: the module's first failures per hour of exposure."),
    number("repair_time", f"1/μ in hours; the whole model's unless {_OWN_REPAIRS} repairs give its own."),
    text("repair_basis", "`waiting_and_repair`, or `stay` if only dates are known."),
    probability("steady_state", "The state's probability in the long run."),
    number("time", f"Hours since the start, up to {_REACH} times the longest `repair_time`."),
    probability("probability", "The state's probability at that time."),
    group="repairs",
    inputs=_INPUTS,
)
def compute(model: Model, modules: pl.DataFrame, times: pl.DataFrame) -> Rows:
    if model.year is None:
        return {"status": NOT_TIME}
    if model.has_intervals:
        return {"status": NEEDS_EXACT_AGES.status}
    if modules.is_empty():
        return {"status": NO_FAILURES}
    means = {(module, part): hours for module, part, hours in times.iter_rows()}
    parts = ("waiting", "repair") if means.keys() >= {(None, "waiting"), (None, "repair")} else ("stay",)
    if (None, parts[0]) not in means:
        return {"status": NO_TIMES}
    if not (usual := sum(means[None, part] for part in parts)):
        return {"status": NO_TIME_DOWN}

    # Adding up ω and ω/μ keeps the steady state exact where modules share a state.
    states: dict[str, list[float]] = {}
    for index, (module, rate) in enumerate(modules.iter_rows()):
        hours = sum(means.get((module, part), means[None, part]) for part in parts) or usual
        state = states.setdefault(module if index < _MOST_MODULES else OTHER, [0, 0])
        state[0] += rate
        state[1] += rate * hours
    rates, loads = np.array(list(states.values())).T
    rates, repair_times = rates * model.year / HOURS_A_YEAR, loads / rates
    step = _REACH * float(repair_times.max()) / _STEPS
    by_state = {
        "state": range(len(states) + 1),
        "module": [None, *states],
        "rate": [None, *rates.tolist()],
        "repair_time": [None, *repair_times.tolist()],
        "steady_state": steady_state(rates, repair_times).tolist(),
    }
    return {
        "status": OK,
        "repair_basis": "_and_".join(parts),
        **{name: [value for value in values for _ in range(_STEPS + 1)] for name, values in by_state.items()},
        "time": np.tile(step * np.arange(_STEPS + 1), len(states) + 1),
        "probability": state_probabilities(rates, repair_times, step, _STEPS).T.ravel(),
    }
