"""A device model as the methods see it, and how all of them are read from the warehouse."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import polars as pl

from pipeline.stats.estimate import Flags, NoEstimate
from pipeline.stats.kaplan_meier import KaplanMeier, kaplan_meier
from pipeline.stats.life_data import LifeData
from pipeline.stats.weibull.fit import WeibullFit, fit_weibull
from pipeline.stats.weibull.likelihood import Likelihood, likelihood_of

_SETTINGS = """
    select model as name, population, cut_off, family, life_unit, "year", rated_life, warranty_age,
           design_reliability, bound_level, interval_level, weibayes_shape
    from results.models join clean.model_settings using (model)
"""
_LIFE = "select model, entry, survived, age, failed, units from clean.life"
_MONTHS = """
    select model, month, population, exposure, failures, failed_exposure
    from clean.monthly_totals order by month
"""
MODEL_QUERIES = (_SETTINGS, _LIFE, _MONTHS)
EARLIER_LIFE = """
    select model, months_back, as_of, population = 'installed_base' as has_sales, entry, age, failed, units
    from staging.earlier_life
"""
"""The largest input, so its columns are narrow, and methods share one reading of it."""
_LONG_RUN = 100


@dataclass(frozen=True, eq=False)
class Model:
    """Ages, `year` included, are in `life_unit`; calendar spans are None if that is not time."""

    name: str
    population: str
    cut_off: date
    family: str | None
    life_unit: str
    year: float | None
    rated_life: float | None
    warranty_age: float | None
    design_reliability: float | None
    bound_level: float
    interval_level: float
    weibayes_shape: float | None
    life_table: pl.DataFrame
    """entry, survived, age, failed, units."""
    months: pl.DataFrame
    """month, population, and exposure, failures and failed_exposure up to the month's end; in order."""

    # Validated on first use, so that a bad table costs one model its figures and not the whole run.
    @cached_property
    def life(self) -> LifeData:
        return life_data(self.life_table)

    @cached_property
    def has_intervals(self) -> bool:
        """Whether some failures are known only to lie between two inspections."""
        table = self.life_table
        return "survived" in table.columns and bool((table["survived"] < table["age"]).any())

    @cached_property
    def weibull_fit(self) -> WeibullFit | NoEstimate:
        return fit_weibull(self.life)

    @property
    def likelihood(self) -> Likelihood:
        """The model must have some exposure."""
        return likelihood_of(self.life)

    @cached_property
    def kaplan_meier(self) -> KaplanMeier | NoEstimate:
        return kaplan_meier(self.life, self.interval_level)

    @property
    def key_ages(self) -> dict[str, float]:
        """The known ages at which tables give R, by the prefix of their columns."""
        ages = {"warranty": self.warranty_age, "rated_life": self.rated_life}
        return {name: age for name, age in ages.items() if age is not None}


def life_data(rows: pl.DataFrame, where: Flags | None = None) -> LifeData:
    """From rows like those of `clean.life`, or those `where`. Without `survived`, all ages are exact."""
    names = "entry", "survived" if "survived" in rows.columns else "age", "age", "failed", "units"
    chosen = slice(None) if where is None else where.nonzero()[0]
    columns = {name: rows[name].to_numpy()[chosen] for name in set(names)}
    return LifeData.grouped(*(columns[name] for name in names))


ByModel = Mapping[str, pl.DataFrame]
"""A query's rows, in its order, by model. A model without rows has an empty frame."""


def by_model(rows: pl.DataFrame) -> ByModel:
    models, rest = rows["model"], rows.drop("model")
    if (models[1:] != models[:-1]).sum() * _LONG_RUN >= rows.height:
        parts = rows.partition_by("model", as_dict=True, include_key=False)
        return defaultdict(rest.clear, {model: part for (model,), part in parts.items()})
    # Most tables lie nearly in order of model, and slices copy nothing.
    slices, start = defaultdict(list), 0
    for length, model in models.rle().struct.unnest().iter_rows():
        slices[model].append(rest.slice(start, length))
        start += length
    return defaultdict(rest.clear, {model: pl.concat(parts) for model, parts in slices.items()})


def load_models(read: Callable[[str], pl.DataFrame]) -> list[Model]:
    """All models, sorted by name. `read` gives the rows of each of `MODEL_QUERIES`."""
    life, months = by_model(read(_LIFE)), by_model(read(_MONTHS))
    return [
        Model(**row, life_table=life[row["name"]], months=months[row["name"]])
        for row in read(_SETTINGS).sort("name").iter_rows(named=True)
    ]
