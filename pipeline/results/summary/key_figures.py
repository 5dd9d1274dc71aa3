from pipeline.results.helpers.method import Rows, method, stacked
from pipeline.results.summary.field_figures import field_figures
from pipeline.results.summary.lab_figures import design_figures, lab_figures, life_in_use
from pipeline.results.summary.recorded import LEAST_MOVE, with_recorded
from pipeline.results.summary.sources import SOURCES, Sources
from pipeline.stats.estimate import OK
from pipeline.store.tables import count, flag, number, text

_FLAGS = dict.fromkeys(
    ("is_finding", "is_extrapolated", "is_rate_rejected", "is_corrected", "is_moved"), False
)


@method(
    "results.key_figures",
    "One row per model and figure that page 1, the portfolio or the mail prints or withholds. The manual's "
    "page on reports lists the figures. A field model always has both reliabilities.",
    text("figure", "What is given, such as `warranty_reliability` or `rated_reliability`."),
    number("value", "The estimate; for a figure that ends in `bound`, the bound at `bound_level`."),
    number("lower", "Its lower limit, two-sided at `interval_level`."),
    number("upper", "Its upper limit."),
    text("status", "`ok`, or why `value` is NULL."),
    text("method", "What gave it, such as `corrected`, `kaplan_meier`, `weibull`, `constant_rate` or `ndg`."),
    text("source", "The table that it came from."),
    count("place", "Its place among the large figures of page 1, from 1; NULL if it has none."),
    flag("is_finding", "Whether page 1's sentence of finding quotes it."),
    number("previous_value", "The value a month before, by the same method and for the same population."),
    number("age_needed", "The age that units must reach, where they are too young for this figure."),
    flag("is_extrapolated", "Whether it is marked †: it looks far beyond the oldest unit's age."),
    flag("is_rate_rejected", "Whether it is marked ‡: it assumes a constant rate, which the data reject."),
    flag("is_corrected", "Whether it allows for `results.record_flaws`."),
    number("recorded_value", "For a corrected share: what `value` would be from the records as they are."),
    text("recorded_method", "What would give that."),
    flag("is_moved", f"Whether the hazards behind the two values differ by over {LEAST_MOVE:.0%}."),
    group="key_figures",
    subjects=SOURCES,
)
def compute(found: Sources) -> Rows:
    if found["models"]:
        figures = with_recorded(found, field_figures(found)) | (life_in_use(found) if found["lab"] else {})
    else:
        figures = lab_figures(found) if found["lab"] else design_figures(found)
    counted = {"status": OK, "method": "count", "source": "results.data_quality"}
    for name in ("rejected_rows", "uncounted_repairs"):
        figures[name] = counted | {"value": found["settings"][name]}
    return stacked([_FLAGS | row | {"figure": name} for name, row in figures.items()])
