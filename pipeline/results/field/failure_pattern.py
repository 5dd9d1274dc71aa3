import polars as pl

from pipeline.common.remarks import Remark
from pipeline.results.helpers.columns import with_limits
from pipeline.results.helpers.method import Rows, method
from pipeline.results.helpers.model import Model
from pipeline.results.helpers.notes import NOTE, note
from pipeline.stats.estimate import OK, Limits, NoEstimate
from pipeline.stats.evidence import is_unwatched
from pipeline.stats.laws.pattern import NARROW, NO_SINGLE_PATTERN, failure_pattern, is_within
from pipeline.store.tables import flag, number, text

ONLY_SERVICED = Remark(
    "pattern_of_serviced",
    "Only devices that came in are counted, which can make any pattern look like wear-out.",
)
WEIBULL_IN_DOUBT = Remark(
    "weibull_in_doubt", "The Weibull law fits these data poorly, so the pattern is only their overall trend."
)
WEAK_FRACTION = Remark(
    "weak_fraction", "The failures look like those of a weak fraction of the units, and may die away."
)
EARLY_LIFE_UNWATCHED = NoEstimate.because("pattern_unwatched", "no unit was watched in early life")
ONLY_WATCHED = Remark("pattern_of_watched", "That holds only for the ages that were watched.")
BATHTUB = Remark("bathtub", "In early life it falls, as a weak fraction of the units fails first.")
SLIGHT = Remark("slight_change", "The rate changes only slightly with age.")
ALARMED = Remark(
    "alarmed", "A recent rise or a bad batch, of which there is an alarm, can pass for a change with age."
)
SURGE = Remark(
    "surge", "the rate changes only slightly with age, and the recent rise in failures may be all the cause"
)

_INPUTS = {
    "findings": """
        select
            model,
            if(is_corrected, corrected.shape, weibull.shape) as shape,
            if(is_corrected, corrected.shape_lower, weibull.shape_lower) as shape_lower,
            if(is_corrected, corrected.shape_upper, weibull.shape_upper) as shape_upper,
            preferred_law,
            if(is_corrected, is_mixed or is_in_doubt, weibull_in_doubt) as weibull_in_doubt,
            corrected.youngest_age,
            is_mixed and is_wearing_out as ends_in_wear_out,
            if(
                is_corrected,
                model in (select model from results.record_flaws where measure = 'weak_share'),
                weibull_in_doubt and preferred_law = 'limited_weibull'
            ) as has_weak_fraction,
            model in (select model from results.alarms where kind <> 'target') as is_alarmed,
            model in (select model from results.alarms where kind = 'trend') as is_surging
        from results.weibull
        join (select *, status = 'ok' as is_corrected from results.corrected) as corrected using (model)
        join (
            select
                model,
                min(law) filter (is_preferred) as preferred_law,
                min(is_in_doubt) filter (law = 'weibull') as weibull_in_doubt
            from results.laws
            group by model
        ) using (model)
        where method = 'ml'
    """
}


@method(
    "results.failure_pattern",
    "One row per model: whether its failures look early, random or like wear-out.",
    text("pattern", "`early`, `random`, `wear_out` or `unknown`."),
    text("status", "`ok`, or why the pattern is unknown."),
    *with_limits(number, "shape", "The Weibull shape that it rests on: the corrected one, else the ML one."),
    text("preferred_law", "The preferred one of `results.laws`."),
    flag("weibull_in_doubt", "The Weibull law is far behind another, or leaves the Kaplan–Meier limits."),
    NOTE,
    group="failure_analysis",
    inputs=_INPUTS,
)
def compute(model: Model, findings: pl.DataFrame) -> Rows:
    evidence = findings.row(0, named=True)
    shape, in_doubt = Limits(evidence["shape_lower"], evidence["shape_upper"]), evidence["weibull_in_doubt"]
    is_alarmed, is_surging, has_weak_fraction, youngest = map(
        evidence.pop, ("is_alarmed", "is_surging", "has_weak_fraction", "youngest_age")
    )
    pattern = failure_pattern(model.life.failures, shape, bool(in_doubt))
    if evidence.pop("ends_in_wear_out") and has_weak_fraction:
        return evidence | {"pattern": "wear_out", "status": OK, "note": BATHTUB}
    is_late = is_unwatched(
        min([model.life.oldest, *model.key_ages.values()]), youngest or model.life.youngest
    )
    if is_late and pattern in ("early", NO_SINGLE_PATTERN):
        pattern = EARLY_LIFE_UNWATCHED
    if isinstance(pattern, NoEstimate):
        return evidence | {"pattern": "unknown", "status": pattern.status}
    is_slight = pattern != "random" and is_within(shape, NARROW)
    if is_slight and is_surging:
        return evidence | {"pattern": "unknown", "status": SURGE}
    remarks = note(
        ONLY_SERVICED if model.population == "service_log" else None,
        ONLY_WATCHED if is_late else None,
        SLIGHT if is_slight else None,
        ALARMED if pattern != "random" and is_alarmed else None,
        WEIBULL_IN_DOUBT if in_doubt else None,
        WEAK_FRACTION if has_weak_fraction and pattern == "early" else None,
    )
    return evidence | {"pattern": pattern, "status": OK, "note": remarks}
