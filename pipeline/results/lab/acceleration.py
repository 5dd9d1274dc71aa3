from functools import partial

from pipeline.common.remarks import Remark
from pipeline.results.helpers.columns import KEY_RELIABILITIES, limited, with_limits
from pipeline.results.helpers.lab import LABS, UNIT, Lab
from pipeline.results.helpers.method import Rows, method
from pipeline.results.helpers.notes import NOTE, note, rough_fit_note
from pipeline.stats.estimate import OK, Floats, Limits, NoEstimate, finite_exp
from pipeline.stats.lab.stresses import ONE_LEVEL, Design, Stress
from pipeline.stats.lab.two_step import TwoStep
from pipeline.stats.weibull.fit import WeibullFit
from pipeline.stats.weibull.law import Weibull, log_hazard_of
from pipeline.stats.weibull.regression import Figure, Regression
from pipeline.store.tables import STATUS, count, flag, number, probability, text

SHAPES_DIFFER = Remark(
    "shapes_differ",
    "The tests differ in shape, so the stress may change how units fail; do not rely on life in use.",
)
POOR_FIT = Remark("poor_fit", "The tests do not follow the law of acceleration; do not rely on life in use.")
WRONG_WAY = Remark("wrong_way", "Life rises with a stress; check the data before relying on life in use.")
NO_EFFECT = Remark("no_effect", "The limits allow that a stress has no effect at all.")
UNCHECKED = Remark("unchecked", "Too few tests have failures for the law of acceleration to be checked.")
SAME_CAUSE = Remark(
    "same_cause", "Life in use holds only if units fail there from the same cause as in the tests."
)
OTHER_UNIT = Remark(
    "other_unit", "The lab's unit of age can't be converted to the field's, so the two are not compared."
)
UNWEIGHTED = Remark(
    "unweighted",
    "Every test counts alike, and tests without failures are left out; prefer maximum likelihood.",
)

_ENOUGH_FAILURES = 10
_EFFECTS = {"celsius": "activation_energy", "volts": "voltage_exponent"}


@method(
    "results.acceleration",
    "One row per model with accelerated tests, and method: ln(life) = ln A − J ln V + Ea / (kΘ), and life in "
    "use. Limits are likelihood-ratio ones for `ml`, and Student's for `two_step`.",
    text("method", "`ml` (one likelihood, the headline) or `two_step` (least squares on mean lives)."),
    STATUS,
    UNIT,
    count("tests", "The combinations of stresses that were tested."),
    count("units", "The units in all tests."),
    count("failures", "Those that failed."),
    *with_limits(number, "activation_energy", "Ea, in eV; NULL if the temperature was not varied."),
    *with_limits(number, "voltage_exponent", "J; NULL if the voltage was not varied."),
    *with_limits(number, "shape", "`ml` only: the Weibull shape common to all tests."),
    number("log_a", "ln A, where life is the scale for `ml` and the mean life for `two_step`."),
    number("loglik", "`ml` only: the greatest log-likelihood."),
    probability("r_squared", "`two_step` only; NULL with no more tests than coefficients."),
    probability("common_shape_p_value", "`ml` only: of one shape against one each; NULL if untestable."),
    flag("shapes_differ", "Whether that is below 1 − `interval_level`."),
    probability("lack_of_fit_p_value", "`ml` only: of the law against free scales; NULL if untestable."),
    flag("law_rejected", "Whether that is below 1 − `interval_level`."),
    number("lent_shape", "`ml` only: the shape offered to Weibayes; NULL if it is too doubtful."),
    text("use_status", "`ok`, or why there are no figures for use conditions."),
    number("use_celsius", "The temperature in use."),
    number("use_volts", "The voltage in use."),
    *with_limits(number, "use_scale", "`ml` only: the age by which 63.2% have failed in use."),
    *with_limits(number, "use_b10", "`ml` only: the age by which 10% have failed in use."),
    *with_limits(number, "use_mean_life", "The mean life in use; only `two_step` gives it limits."),
    *with_limits(number, "acceleration_factor", "Life in use over life in the harshest test."),
    *KEY_RELIABILITIES,
    number("to_life_unit", "Multiplies a life in `unit` into the model's `life_unit`; NULL if unknown."),
    NOTE,
    group="lab",
    subjects=LABS,
    variants={"method": ("ml", "two_step")},
)
def compute(lab: Lab, method: str) -> Rows:
    lives = lab.fits.tests.values()
    return {
        "unit": lab.unit,
        "to_life_unit": lab.to_life_unit,
        "tests": len(lives),
        "units": sum(life.units for life in lives),
        "failures": _failures(lab),
        **(_ml(lab) if method == "ml" else _two_step(lab)),
    }


def _failures(lab: Lab) -> int:
    return sum(life.failures for life in lab.fits.tests.values())


def _ml(lab: Lab) -> Rows:
    fit, design, is_rough = lab.fits.joint, lab.fits.design, _failures(lab) < _ENOUGH_FAILURES
    if isinstance(fit, NoEstimate):
        own = next(iter(lab.fits.own_fits.values()))
        is_lent = fit == ONE_LEVEL and not is_rough
        lent = own.shape if is_lent and isinstance(own, WeibullFit) else None
        return {"status": fit.status, "use_status": fit.status, "lent_shape": lent}
    assert isinstance(design, Design)
    row = {"status": OK, "loglik": fit.loglik, **_figure(lab, "shape", fit.shape_figure())}
    row["log_a"] = fit.life(design.without_terms).ratio
    for stress in design.varied:
        row |= _figure(lab, _EFFECTS[stress], fit.effect(design.unit_change(stress)))
    shape, law, alpha = lab.fits.common_shape_test(), lab.fits.lack_of_fit_test(), 1 - lab.interval_level
    row |= {"common_shape_p_value": shape and shape.p_value, "shapes_differ": shape and shape.p_value < alpha}
    row |= {"lack_of_fit_p_value": law and law.p_value, "law_rejected": law and law.p_value < alpha}
    row |= _use(lab) | {"lent_shape": None if is_rough or row["shapes_differ"] else fit.shape}
    if isinstance(lab.use, Stress):
        row |= _ml_in_use(lab, fit, design, design.row(lab.use))
    remarks = note(
        rough_fit_note(_ENOUGH_FAILURES) if is_rough else None,
        SHAPES_DIFFER if row["shapes_differ"] else None,
        POOR_FIT if row["law_rejected"] else None,
        *_doubts(row, is_checked=lab.fits.spare_scales > 0 or bool(row["law_rejected"])),
        None if lab.to_life_unit else OTHER_UNIT,
    )
    return row | {"note": remarks}


def _ml_in_use(lab: Lab, fit: Regression, design: Design, use: Floats) -> Rows:
    harshest = min(design.rows, key=lambda x: fit.life(x).ratio)
    figures = {
        "use_scale": fit.life(use),
        "use_b10": fit.life(use, log_hazard_of(0.1)),
        "acceleration_factor": fit.effect(use - harshest, finite_exp),
        **{f"{name}_reliability": fit.reliability(use, age) for name, age in lab.key_ages.items()},
    }
    row = {column: v for name, figure in figures.items() for column, v in _figure(lab, name, figure).items()}
    return row | {"use_mean_life": row["use_scale"] and Weibull(fit.shape, row["use_scale"]).mean_life}


def _two_step(lab: Lab) -> Rows:
    if isinstance(fit := lab.two_step, NoEstimate):
        return {"status": fit.status, "use_status": fit.status}
    design, figure = fit.design, partial(_line_figure, fit, lab.interval_level)
    row = {"status": OK, "r_squared": fit.r_squared, "log_a": float(design.without_terms @ fit.coefficients)}
    for stress in design.varied:
        row |= figure(_EFFECTS[stress], design.unit_change(stress), is_logarithm=False)
    if isinstance(lab.use, Stress):
        use, harshest = design.row(lab.use), design.row(min(design.tested, key=fit.log_life))
        row |= figure("use_mean_life", use) | figure("acceleration_factor", use - harshest)
    row |= _use(lab)
    return row | {"note": note(UNWEIGHTED, *_doubts(row, is_checked=fit.spare > 0))}


def _line_figure(fit: TwoStep, level: float, name: str, x: Floats, *, is_logarithm: bool = True) -> Rows:
    convert = finite_exp if is_logarithm else float
    value, margin = float(x @ fit.coefficients), fit.margin(x, level)
    limits = Limits() if margin is None else Limits(convert(value - margin), convert(value + margin))
    return limited(name, convert(value), limits)


def _figure(lab: Lab, name: str, figure: Figure) -> Rows:
    return limited(name, figure.value, figure.limits(lab.interval_level))


def _use(lab: Lab) -> Rows:
    if isinstance(lab.use, NoEstimate):
        return {"use_status": lab.use.status}
    return {"use_status": OK, "use_celsius": lab.use.celsius, "use_volts": lab.use.volts}


def _doubts(row: Rows, *, is_checked: bool) -> list[Remark | None]:
    effects = [name for name in _EFFECTS.values() if name in row]
    is_reversed = any(row[name] < 0 for name in effects)
    is_unproven = any((row[f"{name}_lower"] or 0) < 0 for name in effects)
    return [
        WRONG_WAY if is_reversed else NO_EFFECT if is_unproven else None,
        None if is_checked else UNCHECKED,
        SAME_CAUSE if row["use_status"] == OK else None,
    ]
