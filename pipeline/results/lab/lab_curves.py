from collections.abc import Iterator

import numpy as np

from pipeline.results.helpers.columns import limited, with_limits
from pipeline.results.helpers.lab import LABS, STRESSES, Lab
from pipeline.results.helpers.method import NO_ROWS, Rows, method, stacked
from pipeline.stats.lab.stresses import Design, Stress
from pipeline.stats.weibull.law import log_hazard_of
from pipeline.stats.weibull.regression import Regression
from pipeline.store.tables import number, probability, text

_STRESS_POINTS = 7
_FRACTIONS = (1e-4, 1e-3, 0.003, 0.01, 0.03, 0.1, 0.2, 0.35, 0.5, 0.7, 0.9, 0.99)


@method(
    "results.lab_curves",
    "One row per model, curve and point of the `ml` fit in `results.acceleration`: the age at which "
    "reliability has fallen to a given value at given stresses. A model without that fit has no rows.",
    text(
        "curve",
        "`celsius` or `volts`: the scale against that stress, with the other as in use, or else at its "
        "mildest. `use`: the whole law in use.",
    ),
    *STRESSES,
    probability("reliability", "The share still working at `life`."),
    *with_limits(number, "life", "That age, in the model's `lab_unit`."),
    *with_limits(number, "field_life", "The same in its `life_unit`; NULL if it can't be converted."),
    group="lab",
    subjects=LABS,
)
def compute(lab: Lab) -> Rows:
    fit, design, factor = lab.fits.joint, lab.fits.design, lab.to_life_unit
    if not (isinstance(fit, Regression) and isinstance(design, Design)):
        return NO_ROWS
    rows = []
    for curve, stress, fraction in _points(lab, design):
        figure = fit.life(design.row(stress), log_hazard_of(fraction))
        life = limited("life", figure.value, figure.limits(lab.interval_level))
        in_field = {f"field_{name}": age and factor and age * factor for name, age in life.items()}
        rows.append({"curve": curve, **stress._asdict(), "reliability": 1 - fraction, **life, **in_field})
    return stacked(rows)


def _points(lab: Lab, design: Design) -> Iterator[tuple[str, Stress, float]]:
    for name in design.varied:
        levels = [getattr(stress, name) for stress in (lab.reference, *design.tested)]
        spaced = np.linspace if name == "celsius" else np.geomspace
        for level in spaced(min(levels), max(levels), _STRESS_POINTS).tolist():
            yield name, lab.reference._replace(**{name: level}), -float(np.expm1(-1))
    if isinstance(lab.use, Stress):
        yield from (("use", lab.use, fraction) for fraction in _FRACTIONS)
