"""Each module's `build(view)` gives what `sections/<module>.html` shows, or `LeftOut`."""

from pipeline.reports.sections import (
    assumptions,
    bayes,
    comparison,
    constant_rate,
    data_quality,
    monthly_bound,
    provenance,
    reliability,
    weibull,
)

SECTIONS = (
    reliability,
    comparison,
    weibull,
    constant_rate,
    bayes,
    monthly_bound,
    data_quality,
    assumptions,
    provenance,
)
"""Those behind page 1, in order."""
