"""Make models and tables for tests, without a warehouse."""

from collections import defaultdict
from datetime import date

import polars as pl

from pipeline.results.helpers.model import MODELS, Model

LIFE = {"entry": pl.Float64, "age": pl.Float64, "failed": pl.Boolean, "units": pl.Int64}
MONTHS = {
    "month": pl.Date,
    "population": pl.String,
    "exposure": pl.Float64,
    "failures": pl.Int64,
    "failed_exposure": pl.Float64,
}
SETTINGS = {
    "population": "installed_base",
    "cut_off": date(2024, 6, 20),
    "family": None,
    "life_unit": "hours",
    "year": 8766.0,
    "rated_life": 60.0,
    "warranty_age": 4.0,
    "design_reliability": 0.9,
    "bound_level": 0.9,
    "interval_level": 0.95,
    "weibayes_shape": None,
}


def model(name="A", life=(), months=None, **settings):
    """`life` has rows (entry, age, failed, units); `months` has (month of 2024, population, τ, d, failed τ).

    Without `months` the model has June alone, with the life table's totals.
    """
    settings = SETTINGS | settings
    if months is None:
        failed = [row for row in life if row[2]]
        months = [(6, settings["population"], _time(life), sum(row[3] for row in failed), _time(failed))]
    return Model(
        name=name,
        life_table=pl.DataFrame([(e, t, bool(f), n) for e, t, f, n in life], schema=LIFE, orient="row"),
        months=pl.DataFrame([(date(2024, m, 1), *rest) for m, *rest in months], schema=MONTHS, orient="row"),
        **settings,
    )


def table(method, models, **inputs):
    """Compute a method's table. Each input maps model names to frames; a SELECT that is left out is empty."""
    known = {MODELS: {m.name: m for m in models}} | {method.inputs[name]: inputs[name] for name in inputs}

    def read(source):
        if source in known or isinstance(source, str):
            return known.get(source, defaultdict(pl.DataFrame))
        return source.make(**{name: read(each) for name, each in source.inputs.items()})

    return method.tabulate(read)[0]


def _time(rows):
    return sum((age - entry) * units for entry, age, _, units in rows)
