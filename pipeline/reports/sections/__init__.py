"""Each module's `build(view)` gives what `sections/<module>.html` shows, or `LeftOut`."""

from pipeline.reports.sections import (
    alarms,
    assumptions,
    availability,
    bayes,
    bayes_weibull,
    comparison,
    constant_rate,
    data_quality,
    forecast,
    laws,
    modules,
    monthly_bound,
    nevada,
    provenance,
    reliability,
    repeat_repairs,
    safety_update,
    turnaround,
    verdict,
    weibull,
)

SECTIONS = (
    *(alarms, verdict),
    *(modules, laws),
    *(forecast, nevada),
    *(repeat_repairs, availability, turnaround),
    *(reliability, comparison, weibull, constant_rate, bayes, bayes_weibull, monthly_bound),
    *(safety_update, data_quality, assumptions, provenance),
)
"""Those behind page 1, in order: what is happening, what fails, what comes next, service, methods, data."""
