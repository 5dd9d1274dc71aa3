from dataclasses import fields

import numpy as np
import polars as pl

from pipeline.results.helpers.method import NO_ROWS, Rows, method
from pipeline.results.helpers.model import Model
from pipeline.stats.laws.rivals import Law, Lognormal
from pipeline.store.tables import number, probability, text

_POINTS = 24


@method(
    "results.law_curves",
    "One row per model, fitted law and age: the curves to draw over the Kaplan–Meier estimate, on a linear "
    "or a logarithmic axis of age.",
    text("law", "Joins `results.laws`."),
    number("age", "From the first failure to the oldest unit."),
    probability("reliability", "The law's probability of no failure by that age."),
    group="failure_analysis",
    inputs={"laws": "select * from results.laws where status = 'ok' order by parameters, law"},
)
def compute(model: Model, laws: pl.DataFrame) -> Rows:
    if laws.is_empty():
        return NO_ROWS
    ends = model.life.age[model.life.failed.argmax()], model.life.oldest
    ages = np.union1d(np.linspace(*ends, _POINTS), np.geomspace(*ends, _POINTS))
    curves = []
    for row in laws.iter_rows(named=True):
        kind = Lognormal if row["law"] == "lognormal" else Law
        curves.append(kind(*(row[field.name] for field in fields(kind))).reliability(ages))
    return {
        "law": np.repeat(laws["law"].to_numpy(), ages.size),
        "age": np.tile(ages, laws.height),
        "reliability": np.concatenate(curves),
    }
