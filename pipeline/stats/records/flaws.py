"""Describe each flaw that a model of the records allows for, and show what it does to the figures."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import bdtrc, chdtrc, expit, logit

from pipeline.stats.estimate import Floats, normal_score
from pipeline.stats.records.fit import Fit, sums
from pipeline.stats.records.model import RecordModel
from pipeline.stats.records.process import Process
from pipeline.stats.records.terms import RETIREMENT

SEEN_BY = {
    **dict.fromkeys(("after_warranty", "warranty_rush", "mixed_causes", RETIREMENT), "age"),
    **dict.fromkeys(("shelf_time", "design_change"), "cohort"),
    **dict.fromkeys(("late_centre", "centre_gap", "season", "rate_step"), "month"),
}
"""The dimension of the cells along which each kind of flaw shows. Missing sales show in none."""


@dataclass(frozen=True)
class Flaw:
    kind: str
    measure: str
    """The name of what `estimate` is."""
    estimate: float
    lower: float
    upper: float
    p_value: float | None
    """None if a setting states the flaw."""
    centre: int | None = None
    first_day: float | None = None
    last_day: float | None = None
    age_months: int | None = None
    peak_month: int | None = None


def flaws_of(model: RecordModel, level: float) -> list[Flaw]:
    stated = model.tally.fleet.stated
    flaws = [*_by_age(model, level), *_by_date(model, level), *_gaps(model, level)]
    if years := stated.median_use_years:
        flaws.append(Flaw(RETIREMENT, "median_years", years, years, years, None))
    return flaws


def _measured(
    model: RecordModel, level: float, kind: str, measure: str, quantity: Callable[[Process], Floats]
) -> Flaw:
    """Estimate a term's own quantity, by the chosen fit alone: a rival may lack the term."""
    sets = quantity(model.fit.process).ravel()
    reach = np.exp(normal_score(level) * model.fit.log_error(sets) * np.sqrt(model.dispersion))
    most = 1 if measure.endswith("share") else np.inf
    return Flaw(
        kind, measure, float(sets[0]), float(sets[0] / reach), float(min(sets[0] * reach, most)), None
    )


def _chance(model: RecordModel, freedom: int, *terms: object, tries: int = 1) -> float | None:
    """Return the likelihood-ratio test's p-value for the strongest of these terms; None if stated."""
    gains = [model.choice.gains[term] for term in terms if term in model.choice.gains]
    return min(1.0, tries * float(chdtrc(freedom, max(*gains, 0)))) if gains else None


def _by_age(model: RecordModel, level: float) -> Iterator[Flaw]:
    terms, reported = model.terms, model.fit.process.reported[0]
    if terms.silence:
        edge = terms.silence[0]
        failures = (model.fit.by_age[1][0] / reported)[edge:] + 1e-12

        def share(process: Process) -> Floats:
            return np.asarray(process.reported[:, edge:] @ failures / failures.sum())

        if failures.size:
            flaw = _measured(model, level, "after_warranty", "reported_share", share)
            yield replace(flaw, p_value=_chance(model, 2, ("silence", edge)), age_months=edge)
    if terms.rush:
        flaw = _measured(model, level, "warranty_rush", "held_share", lambda p: expit(p.values["held"]))
        warranty = model.tally.fleet.stated.warranty_months
        yield replace(flaw, p_value=_chance(model, 2, "rush"), age_months=warranty)
    if terms.spread:
        flaw = _measured(
            model, level, "mixed_causes", "rate_spread", lambda p: np.exp(p.values["spread"] / 2)
        )
        yield replace(flaw, p_value=_chance(model, 1, "spread"))
    elif terms.is_mixed:
        measure, quantity = ("weak_share", _weak_share) if terms.weak else ("shape_ratio", _shape_ratio)
        p_value = _chance(
            model, max(4, model.tally.causes), "by_module", *(("weak", law) for law in terms.weak)
        )
        yield replace(_measured(model, level, "mixed_causes", measure, quantity), p_value=p_value)


def _weak_share(process: Process) -> Floats:
    return np.asarray(
        1 - np.prod([expit(-process.values[f"weak {law}"]) for law in process.terms.weak], axis=0)
    )


def _shape_ratio(process: Process) -> Floats:
    shapes = np.hstack([process.values[f"shape {law}"] for law in range(process.tally.causes)])
    return np.asarray(np.exp(np.ptp(shapes, axis=1)))


def _by_date(model: RecordModel, level: float) -> Iterator[Flaw]:
    terms, tally, fleet = model.terms, model.tally, model.tally.fleet
    if terms.shelf:
        flaw = _measured(model, level, "shelf_time", "mean_months", lambda p: np.exp(p.values["shelf"]))
        p_value = _chance(model, 2, "shelf")
        if p_value is None and fleet.stated.shelf_months is None:
            # The sign test: if the log's dates only scattered round the sales', half would be earlier.
            waits = (fleet.claims.bought - fleet.claims.in_service)[~np.isnan(tally.waits)]
            p_value = float(bdtrc(np.count_nonzero(waits > 0) - 1, np.count_nonzero(waits), 0.5))
        yield replace(flaw, p_value=p_value)
    for month in terms.changes:

        def ratio(process: Process, name: str = f"change {month}") -> Floats:
            return np.exp(process.values[name])

        flaw = _measured(model, level, "design_change", "rate_ratio", ratio)
        p_value = _chance(model, 1, ("changes", month), tries=fleet.months)
        yield replace(flaw, p_value=p_value, first_day=float(fleet.month_starts[month]))
    if terms.step is not None:
        flaw = _measured(model, level, "rate_step", "rate_ratio", lambda p: np.exp(p.values["step"]))
        p_value = _chance(model, 1, "step", tries=fleet.months)
        yield replace(flaw, p_value=p_value, first_day=float(fleet.month_starts[terms.step]))
    if terms.sales_gap:
        days = tally.began[tally.is_unsold(terms)]
        share = days.size / tally.began.size
        yield Flaw("sales_gap", "claim_share", share, share, share, 0.0, None, days.min(), days.max())
    if terms.season:
        peak = int(model.fit.process.season[0].argmax())
        flaw = _measured(model, level, "season", "peak_factor", lambda process: process.season[:, peak])
        yield replace(flaw, p_value=_chance(model, 11, "season"), peak_month=peak + 1)


def _gaps(model: RecordModel, level: float) -> Iterator[Flaw]:
    coverage = model.tally.coverage(model.terms)
    for gap in sorted(model.tally.gaps(model.terms), key=lambda gap: (gap.first, gap.last, gap.centre or 0)):
        share = 1.0 if gap.centre is None else float(coverage.shares[gap.centre])
        error = 0 if gap.centre is None else normal_score(level) * coverage.log_odds_error(share)
        lower, upper = expit(logit(share) + np.array([-error, error])).tolist()
        first, last = (float(day) if np.isfinite(day) else None for day in (gap.first, gap.last))
        is_own_start = model.terms.late_start and gap.centre is None and first is None
        p_value = _chance(model, 2, "late_start") if is_own_start else gap.p_value
        yield Flaw(gap.kind, "fleet_share", share, lower, upper, p_value, gap.centre, first, last)


def evidence(model: RecordModel, kind: str, without: Fit) -> tuple[Floats, Floats, Floats]:
    """Return along the flaw's dimension the claims, those expected, and those to expect without the flaw.

    The last are of the same law, so that they show what the records miss. After a design change they are
    of the first generation, and for mixed causes of the one Weibull law that fits best.
    """
    fit, by = model.fit, SEEN_BY[kind]
    observed, expected = getattr(fit, f"by_{by}")
    process = (
        without.process if kind == "mixed_causes" else replace(without.process, values=fit.process.values)
    )
    flawless = process.claims(without.cells)[:1]
    if kind == "design_change":
        flawless *= fit.process.generations[0, 0]
    return observed, expected[0], sums(flawless, getattr(without.cells, by), observed.size)[0]
