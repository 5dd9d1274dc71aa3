from pipeline.results.helpers.columns import limited, with_limits
from pipeline.results.helpers.lab import LABS, STRESSES, TEST, UNIT, Lab
from pipeline.results.helpers.method import Rows, method, stacked
from pipeline.stats.estimate import OK, NoEstimate, finite_exp
from pipeline.stats.lab.stresses import Design, Stress
from pipeline.stats.lab.two_step import DROP, informativeness
from pipeline.stats.weibull.grouped import interval_weibayes
from pipeline.stats.weibull.law import Weibull, is_extrapolated
from pipeline.stats.weibull.limits import LikelihoodRegion
from pipeline.stats.weibull.regression import Regression
from pipeline.store.tables import count, flag, number, probability, text


@method(
    "results.lab_tests",
    "One row per model and accelerated test: its own Weibull fit, its parallel one, its place in the joint "
    "fit, and how much it adds to the two-step regression.",
    TEST,
    *STRESSES,
    UNIT,
    count("units", "The units on test."),
    count("failures", "Those that failed."),
    number("oldest_age", "The greatest age at which any of them was watched."),
    text("status", "`ok`, or why the test has no fit of its own."),
    *with_limits(number, "shape", "The shape of its own maximum-likelihood fit."),
    *with_limits(number, "scale", "The scale of that fit."),
    number("parallel_shape", "The shape common to all tests with failures, each with a free scale."),
    *with_limits(number, "parallel_scale", "Its scale at that shape, which the limits take as exact."),
    number("mean_life", "From its own fit, or else its parallel one: what `two_step` is fitted to."),
    number("life_std_dev", "The standard deviation of life under the same law."),
    flag("mean_life_extrapolated", "Whether `mean_life` lies far beyond `oldest_age`."),
    number("joint_shape", "The shape of the `ml` fit in `results.acceleration`."),
    number("joint_scale", "The scale that the `ml` fit gives at these stresses."),
    number("two_step_mean_life", "The mean life that the `two_step` fit gives at these stresses."),
    number("acceleration_factor", "Life in use over life in this test, by the `ml` fit."),
    number("scale_at_reference_volts", "`parallel_scale`, moved to the voltage of the `celsius` curve."),
    number("scale_at_reference_celsius", "The same, moved to the temperature of the `volts` curve."),
    number("informativeness", "δ = |E − E_j| / E_j, E_j being the squared error without this test."),
    probability("r_squared_without", "The two-step fit's r² over the other tests."),
    number("use_life_change", "The relative change of its life in use without this test."),
    text("advice", "Whether to keep the test, and why; or why that can't be said."),
    flag("may_be_dropped", "The advice is that it may be dropped. True of one test at most."),
    group="lab",
    subjects=LABS,
)
def compute(lab: Lab) -> Rows:
    rows, advice = [], _advice(lab)
    for test, (stress, life) in enumerate(lab.fits.tests.items(), 1):
        row = {"test": test, **stress._asdict(), "unit": lab.unit, "oldest_age": life.oldest}
        row |= {"units": life.units, "failures": life.failures, **_own(lab, stress), **_parallel(lab, stress)}
        if (law := lab.fits.laws.get(stress)) and (mean := law.mean_life):
            row |= {"mean_life": mean, "life_std_dev": law.life_std_dev}
            row["mean_life_extrapolated"] = is_extrapolated(mean, life)
        rows.append(row | _joint(lab, stress) | advice[stress])
    return stacked(rows)


def _own(lab: Lab, stress: Stress) -> Rows:
    if isinstance(fit := lab.fits.own_fits[stress], NoEstimate):
        return {"status": fit.status}
    region = LikelihoodRegion(fit, lab.interval_level)
    shape = limited("shape", fit.shape, region.shape_limits())
    return {"status": OK, **shape, **limited("scale", fit.scale, region.scale_limits())}


def _parallel(lab: Lab, stress: Stress) -> Rows:
    law = lab.fits.parallel_laws.get(stress)
    if law is None or isinstance(fit := interval_weibayes(lab.fits.tests[stress], law.shape), NoEstimate):
        return {}
    limits = fit.scale_limits(lab.interval_level)
    return {"parallel_shape": law.shape, **limited("parallel_scale", law.scale, limits)}


def _joint(lab: Lab, stress: Stress) -> Rows:
    fit, design = lab.fits.joint, lab.fits.design
    if not (isinstance(fit, Regression) and isinstance(design, Design)):
        return {}

    def factor(other: Stress) -> float | None:
        return fit.effect(design.row(other) - design.row(stress), finite_exp).value

    row: Rows = {"joint_shape": fit.shape, "joint_scale": fit.life(design.row(stress)).value}
    if isinstance(lab.use, Stress):
        row["acceleration_factor"] = factor(lab.use)
    if isinstance(law := lab.fits.parallel_laws.get(stress), Weibull):
        for name, value in lab.reference._asdict().items():
            moved = factor(stress._replace(**{name: value}))
            row[f"scale_at_reference_{name}"] = moved and moved * law.scale
    return row


def _advice(lab: Lab) -> dict[Stress, Rows]:
    if isinstance(fit := lab.two_step, NoEstimate):
        return {stress: {"advice": fit.status, "may_be_dropped": False} for stress in lab.fits.tests}
    use = lab.use if isinstance(lab.use, Stress) else None
    tests = informativeness(fit, use, lab.drop_min_r_squared, lab.drop_max_life_change)
    return {
        stress: {
            "two_step_mean_life": finite_exp(fit.log_life(stress)),
            "informativeness": found.delta,
            "r_squared_without": found.r_squared_without,
            "use_life_change": found.use_life_change,
            "advice": found.advice,
            "may_be_dropped": found.advice == DROP,
        }
        for stress, found in tests.items()
    }
