import polars as pl

from pipeline.results.helpers.design import DESIGNS, Design
from pipeline.results.helpers.method import NO_ROWS, Rows, method, stacked
from pipeline.store.tables import STATUS, count, number, text

_INPUTS = {
    "runs": """
        select model, figures
        from staging.designs
        join raw.design_files on design_files.file_id = system_id
        join staging.design on design.file_id = simulator_id
        order by row_id
    """
}


@method(
    "results.design_figures",
    "One row per figure of a design study, or per point of its curves and grids. The manual's page on "
    "design lists them. Rates are per hour, and times are hours.",
    count("position", "The row's place among its model's, from 1."),
    text(
        "study",
        "`modules`, `diagram`, `region`, `tolerances`, `stress_strength`, `cascade`, `maintenance` "
        "or `cost`.",
    ),
    STATUS,
    text("subject", "The module, block, output, part, state or operation; NULL for the study as a whole."),
    text("figure", "What is given, such as `reliability`; `mistake` for one in the system model."),
    number("x", "Where on a curve or grid: the age, period, temperature, level or a bin's start."),
    number("y", "The load on a grid, or a bin's end."),
    number("value", "The figure; 1 or 0 for yes or no."),
    number("std_error", "Its standard error, if it is simulated."),
    text("label", "The figure, if it is text."),
    group="design",
    subjects=DESIGNS,
    inputs=_INPUTS,
)
def compute(design: Design, runs: pl.DataFrame) -> Rows:
    from pipeline.design.figures import figures_of

    has_table = design.simulator_id is not None
    found = figures_of(design.estimate, runs["figures"].to_list() if has_table else None)
    return stacked([vars(row) | {"position": n} for n, row in enumerate(found, 1)]) or NO_ROWS
