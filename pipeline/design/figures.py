"""List every study of a design as rows of one long table. Unlike the methods' own, its rates are per hour."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pipeline.common.remarks import Remark
from pipeline.design.cascade.methods import task_success
from pipeline.design.cascade.table import Cascade
from pipeline.design.cost import Cost, cheapest, cost_curve
from pipeline.design.diagram.reliability import SystemReliability
from pipeline.design.estimate import DesignEstimate
from pipeline.design.maintenance import Maintenance, simulate_maintenance
from pipeline.design.prediction import Prediction
from pipeline.design.problems import DesignError, refusal
from pipeline.design.region import Region, allowed_region
from pipeline.design.simulation import Estimate
from pipeline.design.strength import StressStrength
from pipeline.design.tolerances import Tolerances, study_tolerances
from pipeline.design.values import MILLION_HOURS
from pipeline.stats.estimate import OK

MISTAKE = Remark("study_mistake", "the system model has a mistake in this study; mend it")
NEEDS_PREDICTION = Remark("needs_prediction", "this study needs the prediction, and there is none")
BAD_RUNS = Remark("bad_runs", "the simulator's table is refused, is empty or has rejected rows; mend it")
NO_RATE_SPREAD = Remark("no_rate_spread", "the simulator's stresses are left out, as there is no prediction")

_CURVE_POINTS = 101
_CURVE_LIVES = 2
_LIKELIEST_STATES = 20
_BINS = 20


@dataclass(frozen=True)
class Figure:
    figure: str | None = None
    subject: str | None = None
    value: float | None = None
    std_error: float | None = None
    label: str | None = None
    x: float | None = None
    y: float | None = None
    study: str = ""
    status: str = OK


Figures = Iterator[Figure]


def figures_of(design: DesignEstimate, runs: Sequence[str | None] | None) -> Figures:
    """Yield all figures. `runs` has the simulator's rows as JSON (None if rejected), or None for no file."""
    if not (system := design.system):
        return
    prediction = design.prediction
    # Generators: none starts its work until it is listed.
    studies = {
        "modules": _modules(prediction) if prediction else (),
        "diagram": _diagram(design.reliability) if design.reliability else (),
        "region": _region(system.region, prediction) if system.region else (),
        "tolerances": _tolerances(system.tolerances, runs, design) if system.tolerances else (),
        "stress_strength": _strengths(system.stress_strength),
        "cascade": _cascade(system.cascade, prediction, design.is_withheld) if system.cascade else (),
        "maintenance": _maintenance(system.maintenance) if system.maintenance else (),
        "cost": _cost(system.cost) if system.cost else (),
    }
    for study, figures in studies.items():
        try:
            rows = list(figures)
        except DesignError as error:
            rows = [
                Figure("mistake", problem.key, label=str(replace(problem, key="")), status=MISTAKE)
                for problem in error.problems
            ]
        yield from (replace(row, study=study) for row in rows)


def _named(
    subject: str | None = None, x: float | None = None, **figures: float | str | Estimate | None
) -> Figures:
    for name, figure in figures.items():
        if isinstance(figure, Estimate):
            yield Figure(name, subject, figure.value, figure.std_error or None, x=x)
        elif isinstance(figure, str):
            yield Figure(name, subject, label=figure, x=x)
        elif figure is not None:
            yield Figure(name, subject, float(figure), x=x)


def _bins(subject: str | None, counts: Sequence[int], edges: Sequence[float]) -> Figures:
    for runs, start, end in zip(counts, edges[:-1], edges[1:], strict=True):
        yield Figure("histogram", subject, float(runs), x=start, y=end)


def _per_hour(rate: float | None) -> float | None:
    return rate and rate / MILLION_HOURS


def _modules(prediction: Prediction) -> Figures:
    for module, rate in sorted(prediction.modules.items(), key=lambda item: -item[1]):
        yield from _named(module, rate=_per_hour(rate), share=rate / prediction.rate)


def _diagram(device: SystemReliability) -> Figures:
    for block in device.blocks:
        yield from _named(
            block.name,
            kind=block.kind,
            parent=block.parent,
            units=block.units,
            reliability=block.reliability,
            importance=block.importance,
            gain=block.gain,
            added_in_series=block.name in device.added_in_series or None,
        )
    ages = np.linspace(0, _CURVE_LIVES * device.hours, _CURVE_POINTS)
    for age, reliability in zip(ages.tolist(), device.curve(ages).tolist(), strict=True):
        yield Figure("curve", value=reliability, x=age)


def _region(region: Region, prediction: Prediction | None) -> Figures:
    if not prediction:
        yield Figure(status=NEEDS_PREDICTION)
        return
    found = allowed_region(prediction, region)
    yield from _named(
        rate_limit=_per_hour(found.rate_limit),
        fixed_rate=_per_hour(found.fixed_rate),
        design_celsius=prediction.conditions.celsius,
        design_allowed=prediction.rate <= found.rate_limit,
        allowed_share=found.allowed.mean(),
    )
    loads = found.load.tolist()
    for celsius, rates, allowed in zip(
        found.celsius.tolist(), found.rate.tolist(), found.allowed, strict=True
    ):
        yield from _named(x=celsius, highest_load=max(found.load[allowed], default=None))
        for load, rate in zip(loads, rates, strict=True):
            yield Figure("rate", value=_per_hour(rate), x=celsius, y=load)


def _tolerances(tolerances: Tolerances, runs: Sequence[str | None] | None, design: DesignEstimate) -> Figures:
    if runs is None:
        fix = "Put the simulator's table beside this file, or correct the name."
        raise refusal("tolerances.file", f'"{tolerances.file}" is not in the inbox. {fix}')
    rows = [json.loads(run) for run in runs if run]
    if not rows or len(rows) < len(runs):
        yield Figure(status=BAD_RUNS)
        return
    columns = {name: [row[name] for row in rows] for name in rows[0]}
    if not design.prediction and columns.keys() - tolerances.outputs.keys():
        yield Figure("rate_mean", status=NO_RATE_SPREAD)
        if not tolerances.outputs:
            return
    found = study_tolerances(columns, tolerances, design.prediction)
    yield from _named(runs=found.runs, within_all_limits=found.within_all_limits)
    for output in found.outputs:
        figures = {name: value for name, value in vars(output).items() if name not in ("name", "limits")}
        yield from _named(output.name, **output.limits.model_dump(), **figures)
        counts, edges = np.histogram(
            columns[output.name], _BINS if output.sd > 1e-12 * abs(output.mean) else 1
        )
        yield from _bins(output.name, counts.tolist(), edges.tolist())
    for part in found.parts:
        yield from _named(
            part.reference,
            highest_stress=part.highest_stress,
            derating_limit=part.derating_limit,
            runs_out_of_range=part.runs_out_of_range,
            nominal_rate=_per_hour(part.nominal_rate),
            worst_rate=_per_hour(part.worst_rate),
        )
    if found.rate:
        spread = {f"rate_{name}": _per_hour(v) for name, v in vars(found.rate).items() if name != "worst_run"}
        yield from _named(None, None, **spread, worst_run=found.rate.worst_run)
    for advice in found.advice:
        yield from _named(advice.subject, advice=advice.action)


def _strengths(cases: dict[str, StressStrength]) -> Figures:
    for name, case in cases.items():
        laws = {
            f"{side}_{key}": value for side, law in case.model_dump().items() for key, value in law.items()
        }
        yield from _named(name, **laws, margin=case.margin, failure_probability=case.failure_probability)


def _cascade(cascade: Cascade, prediction: Prediction | None, is_withheld: bool) -> Figures:
    if is_withheld and any(s.rate is None and s.reliability is None for s in cascade.subsystems.values()):
        yield Figure(status=NEEDS_PREDICTION)
        return
    found = task_success(cascade, prediction.modules if prediction else None)
    yield from _named(method=found.method, periods=cascade.periods, period_hours=cascade.period_hours)
    for period, (success, sound) in enumerate(zip(found.success, found.sound, strict=True), 1):
        yield from _named(x=period, success=success, sound=sound)
    for state in found.states[:_LIKELIEST_STATES]:
        yield from _named(
            ", ".join(state.failed), state_probability=state.probability, state_success=state.success
        )


def _maintenance(job: Maintenance) -> Figures:
    found = simulate_maintenance(job)
    yield from _named(
        runs=found.runs, nominal=found.nominal, mean=found.mean, sd=found.sd, utilisation=found.utilisation
    )
    for level, hours in found.quantiles.items():
        yield from _named(x=level, quantile=hours)
    for operation, share in found.criticality.items():
        yield from _named(operation, hours=job.operations[operation].hours, criticality=share)
    yield from _bins(None, found.bin_counts.tolist(), found.bin_edges.tolist())


def _cost(cost: Cost) -> Figures:
    found = cheapest(cost)
    yield from _named(**cost.model_dump())
    yield from _named("ideal", **vars(found.ideal))
    yield from _named("whole", **vars(found.whole))
    for purchase in cost_curve(cost, _CURVE_POINTS):
        yield Figure("curve", value=purchase.cost, x=purchase.reliability)
