"""Each module's `build(view)` gives what `sections/<module>.html` shows, `LeftOut`, or None for silence."""

from pipeline.reports.sections import (
    acceleration,
    alarms,
    assumptions,
    availability,
    bayes,
    bayes_weibull,
    cascade,
    comparison,
    constant_rate,
    cost,
    data_quality,
    design_comparison,
    diagram,
    forecast,
    interval_methods,
    lab_and_field,
    lab_tests,
    laws,
    maintenance,
    modules,
    monthly_bound,
    nevada,
    prediction,
    provenance,
    region,
    reliability,
    repeat_repairs,
    safety_update,
    strength,
    tolerances,
    turnaround,
    turnbull,
    verdict,
    weibull,
)

_LAB = (lab_tests, acceleration, lab_and_field)
_DESIGN = (prediction, diagram, region, tolerances, strength, cascade, maintenance, cost)
_RECORDS = (data_quality, assumptions, provenance)

SECTIONS = (
    *(alarms, verdict, design_comparison),
    *(modules, laws),
    *(forecast, nevada),
    *(repeat_repairs, availability, turnaround),
    *(reliability, turnbull, comparison, weibull, interval_methods),
    *(constant_rate, bayes, bayes_weibull, monthly_bound),
    *(*_LAB, *_DESIGN),
    *(safety_update, *_RECORDS),
)
"""Those behind page 1, in order: what is happening, what fails, what comes next, service, methods, data."""
BENCH_SECTIONS = (*_LAB, design_comparison, *_DESIGN, *_RECORDS)
"""Those of a model that has only accelerated tests or a design."""
