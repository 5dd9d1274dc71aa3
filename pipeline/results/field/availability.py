import polars as pl

from pipeline.common.remarks import Remark
from pipeline.common.units import HOURS_A_YEAR
from pipeline.results.helpers.columns import limited, with_limits
from pipeline.results.helpers.method import Rows, method
from pipeline.results.helpers.model import Model
from pipeline.results.helpers.notes import NOTE, note
from pipeline.stats.availability import VIEWS, time_to_failure
from pipeline.stats.estimate import NEEDS_EXACT_AGES, OK, Limits
from pipeline.stats.exponential import ExponentialFit
from pipeline.store.tables import STATUS, number, probability, text

NOT_TIME = Remark("ages_not_time", "availability needs ages in a unit of time")
NO_FAILURES = Remark("no_time_to_failure", "no failures, so there is no mean time to failure")
NO_TIME_UP = Remark("no_time_up", "the hidden and known times exceed the mean time to service; check them")
NO_TIME_DOWN = Remark(
    "no_time_down", "the times lost are all 0; supply them in hours, as columns or settings"
)
_ALL_PARTS = Remark(
    "no_lost_times",
    "supply hidden_hours, known_hours, waiting_hours, repair_hours and pickup_hours, as columns or settings",
)
_MISSING = {
    "standard": _ALL_PARTS,
    "user": _ALL_PARTS,
    "service_centre": Remark(
        "no_centre_times", "supply waiting_hours, repair_hours and pickup_hours, as columns or settings"
    ),
    "stay": Remark("no_return_dates", "no repair has a return date; supply a returned column"),
}
ONLY_FAILED = Remark(
    "only_failed", "This describes only devices that failed and came in; that of all sold is higher."
)
ONLY_STAY = Remark(
    "only_stay", "Dates give only the stay at the centre, in whole days; the user loses more time than that."
)


@method(
    "results.availability",
    "One row per model and view: the share of the time for which a unit works. Times are in hours, and their "
    "parts and sources are in `results.repair_times`.",
    text("view", "`standard`, `user`, `service_centre`, or `stay`: from the dates alone."),
    STATUS,
    *with_limits(probability, "availability", "`time_up` over `time_up` + `time_down`."),
    number("time_up", "The mean time per failure that this view counts as working."),
    number("time_down", "The mean time per failure that it counts as lost."),
    number("time_to_service", "The mean time until a unit comes in for repair."),
    number("time_to_failure", "T₀: that time less the hidden and known times, where they are given."),
    text("basis", "Of `time_to_service`: `exposure` (the MTBF), or `failed_units` for a service log."),
    NOTE,
    group="repairs",
    inputs={"times": "select model, part, hours from results.repair_times where module is null"},
    variants={"view": VIEWS},
)
def compute(model: Model, view: str, times: pl.DataFrame) -> Rows:
    rule, life, parts = VIEWS[view], model.life, dict(times.iter_rows())
    if model.year is None:
        return {"status": NOT_TIME}
    if life.has_intervals:
        return {"status": NEEDS_EXACT_AGES.status}
    if not life.failures:
        return {"status": NO_FAILURES}
    if not parts.keys() >= {*rule.up, *rule.down}:
        return {"status": _MISSING[view]}

    is_log, limits = model.population == "service_log", Limits()
    fit = ExponentialFit(life.failures, life.exposure * HOURS_A_YEAR / model.year)
    # A log's sound units are there only because they came for a check-up, so their time says nothing.
    to_service = (float(life.count @ (life.age * life.failed)) if is_log else fit.exposure) / life.failures
    up, down = rule.times(to_service, parts)
    if not (to_failure := time_to_failure(to_service, parts)):
        return {"status": NO_TIME_UP}
    if not down:
        return {"status": NO_TIME_DOWN}
    if not is_log:
        mtbf = fit.mtbf_limits(model.interval_level)
        limits = Limits(*(time and rule.availability(time, parts) for time in (mtbf.lower, mtbf.upper)))
    return {
        "status": OK,
        **limited("availability", rule.availability(to_service, parts), limits),
        **{"time_up": up, "time_down": down, "time_to_service": to_service, "time_to_failure": to_failure},
        "basis": "failed_units" if is_log else "exposure",
        "note": note(ONLY_FAILED if is_log else None, ONLY_STAY if view == "stay" else None),
    }
