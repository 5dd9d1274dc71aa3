"""Work out the claims that the alarms should expect, given the flaws of the records."""

import numpy as np

from pipeline.stats.alarms import Excess, rise_chance
from pipeline.stats.estimate import Floats, NoEstimate
from pipeline.stats.records.model import RecordModel
from pipeline.stats.records.terms import Terms

NOTHING_EARLIER = NoEstimate.because("nothing_earlier", "no unit had any time in service before these months")
NOTHING_RECENT = NoEstimate.because("nothing_recent", "no sold unit was at risk in these months")

_NOTHING = 1e-6


def recent_excess(model: RecordModel, months: int, ends_on_failure: bool) -> Excess | NoEstimate:
    """Test the latest months against a fit to those before.

    The fit's error counts as that of so many earlier failures as would give it.
    """
    fleet, cells = model.tally.fleet, model.tally.cells
    first = fleet.months - months
    if first <= 0 or not model.tally.coverage(model.terms).by_month[:first].any():
        return NOTHING_EARLIER
    fit, recent = model.refit(_before_worsening(model), first), cells.where(cells.month >= first)
    if (expected := fit.process.claims(recent).sum(axis=1))[0] < _NOTHING:
        return NOTHING_RECENT
    observed, worth = int(recent.claims.sum()), max(float(fit.log_error(expected)), 1e-6) ** -2
    days = int(fleet.cut_off + 1 - fleet.month_starts[first])
    p_value = rise_chance(observed - ends_on_failure, worth, expected[0] / worth, days)
    return Excess(observed, float(expected[0]), float(p_value))


def _before_worsening(model: RecordModel) -> Terms:
    """Return the terms without any step or design change for the worse of the last year: that is a rise."""
    terms, values, since = model.terms, model.choice.best.start, model.tally.fleet.months - 12
    is_risen = (terms.step or since) > since and values.get("step", 0) > 0
    kept = (month for month in terms.changes if month <= since or values.get(f"change {month}", 0) < 0)
    return terms.but(step=None if is_risen else terms.step, changes=tuple(kept))


def expected_by_sales_month(model: RecordModel) -> Floats:
    """Return the claims to expect of each recorded month of sale. Those not in the fit count as they are.

    A design change is allowed for only if it is for the better, and a third of all units came before it. So
    the cohorts after a change for the worse, and a bad first lot, still raise an alarm.
    """
    tally, values = model.tally, model.fit.values
    sold = tally.shipments.cumsum()
    better = tuple(
        month
        for month in model.terms.changes
        if values[f"change {month}"] < 0 and 3 * sold[month - 1] >= sold[-1]
    )
    fit = model.fit if better == model.terms.changes else model.refit(model.terms.but(changes=better))
    claims, months = tally.fleet.claims, tally.fleet.months
    expected = fit.by_cohort[1][0]
    if tally.is_shelved and 2 * claims.by_serial.sum() > claims.by_serial.size:
        per_unit = expected / np.maximum(fit.process.entering[0, :months], _NOTHING)
        waits = fit.process.waits[0, :months]
        expected = tally.shipments[:months] * np.correlate(per_unit, waits, "full")[months - 1 :]
    left_out = tally.fleet.month(claims.in_service[~tally.is_counted])
    return np.asarray(expected + np.bincount(left_out, minlength=months))
