"""Load each model's accelerated tests for the methods. Such a model need not be in `results.models`."""

from dataclasses import dataclass
from functools import cached_property

import polars as pl

from pipeline.common.units import year_in
from pipeline.results.helpers.inputs import ByModel, Shared
from pipeline.results.helpers.model import life_data
from pipeline.stats.estimate import NoEstimate
from pipeline.stats.lab.acceleration import Acceleration
from pipeline.stats.lab.stresses import Stress
from pipeline.stats.lab.two_step import TwoStep, two_step
from pipeline.store.tables import count, number, text

_SETTINGS = """
    select model, lab_unit as unit, life_unit, rated_life, warranty_age, interval_level,
           use_celsius, use_volts, drop_min_r_squared, drop_max_life_change
    from clean.model_settings where lab_unit is not null
"""
TEST = count("test", "The accelerated test, from 1; joins `clean.lab_life`.")
UNIT = text("unit", "The unit of the ages and lives in this row: that of the lab's files.")
STRESSES = (
    number("celsius", "The temperature; NULL if the tests give none."),
    number("volts", "The voltage; NULL if the tests give none."),
)


@dataclass(frozen=True, eq=False)
class Lab:
    """A model's tests, with their ages in `unit`. `rated_life` and `warranty_age` are in `life_unit`."""

    name: str
    rows: pl.DataFrame
    unit: str
    life_unit: str
    rated_life: float | None
    warranty_age: float | None
    interval_level: float
    use_celsius: float | None
    use_volts: float | None
    drop_min_r_squared: float
    drop_max_life_change: float

    @cached_property
    def fits(self) -> Acceleration:
        tests = self.rows.partition_by(*Stress._fields, as_dict=True)
        return Acceleration({Stress(*stress): life_data(rows) for stress, rows in tests.items()})

    @cached_property
    def two_step(self) -> TwoStep | NoEstimate:
        if isinstance(self.fits.design, NoEstimate):
            return self.fits.design
        lives = {stress: mean for stress, law in self.fits.laws.items() if (mean := law.mean_life)}
        return two_step(self.fits.design, lives)

    @property
    def use(self) -> Stress | NoEstimate:
        if isinstance(design := self.fits.design, NoEstimate):
            return design
        return design.in_use(Stress(self.use_celsius, self.use_volts))

    @property
    def reference(self) -> Stress:
        """Return the stresses that a chart holds fixed: those in use, or else the mildest tested."""
        if isinstance(self.use, Stress):
            return self.use
        return Stress(*self.rows.select(Stress._fields).min().row(0))

    @property
    def to_life_unit(self) -> float | None:
        """Return how many of `life_unit` make one `unit`; None if that is not known."""
        if self.unit == self.life_unit:
            return 1.0
        lab_year, field_year = year_in(self.unit), year_in(self.life_unit)
        return lab_year and field_year and field_year / lab_year

    @property
    def key_ages(self) -> dict[str, float]:
        """Return the ages of `Model.key_ages`, in the lab's unit."""
        ages, factor = {"warranty": self.warranty_age, "rated_life": self.rated_life}, self.to_life_unit
        return {name: age / factor for name, age in ages.items() if age and factor}


def _labs(tests: ByModel, settings: ByModel) -> dict[str, Lab]:
    return {name: Lab(name, tests[name], **settings[name].row(0, named=True)) for name in sorted(tests)}


LABS = Shared(_labs, tests="from clean.lab_life order by model, test", settings=_SETTINGS)
